/** Makes a dialog of components/controls.py open from its button, and close. `part` finds those. */
export function modalDialog(part, name, onOpen) {
  const dialog = part(`${name}-dialog`);
  part(`open-${name}`).addEventListener("click", () => {
    dialog.showModal();
    onOpen();
  });
  part(`close-${name}`).addEventListener("click", () => dialog.close());
  dialog.addEventListener("click", ({ target }) => target === dialog && dialog.close());
  return dialog;
}

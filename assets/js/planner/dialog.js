/** Makes a dialog of components/controls.py open from its button, and close. `part` finds those. */
export function modalDialog(part, name, onOpen, opener = part(`open-${name}`)) {
  const dialog = part(`${name}-dialog`);
  opener.addEventListener("click", () => {
    dialog.showModal();
    onOpen();
  });
  part(`close-${name}`).addEventListener("click", () => dialog.close());
  dialog.addEventListener("click", ({ target }) => target === dialog && dialog.close());
  return dialog;
}

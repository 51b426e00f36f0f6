import { byId } from "../dom.js";

/** Makes a dialog of components/explore/dialogs.py open from its button, and close. */
export function modalDialog(name, onOpen) {
  const dialog = byId(`${name}-dialog`);
  byId(`open-${name}`).addEventListener("click", () => {
    dialog.showModal();
    onOpen();
  });
  byId(`close-${name}`).addEventListener("click", () => dialog.close());
  dialog.addEventListener("click", ({ target }) => target === dialog && dialog.close());
  return dialog;
}

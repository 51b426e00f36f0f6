// Runs before a page's own scripts. It takes features away, and notes the page's errors.
(lacked) => {
  for (const { owner, name, isStatic } of lacked.members) {
    // MDN marks the static members of the DOM's classes, but not those of JavaScript's own.
    const holders = isStatic ? [window[owner]] : [window[owner], window[owner]?.prototype];
    for (const holder of holders.filter(Boolean)) Reflect.deleteProperty(holder, name);
  }
  for (const name of lacked.globals) Reflect.deleteProperty(window, name);

  // The window's name outlasts a reload, and is no storage that a page would look at.
  const note = (error) => {
    window.name += `${error}\n`;
  };
  addEventListener(
    "error",
    ({ message, target }) => note(message ?? `Not loaded: ${target.src ?? target.href}`),
    true,
  );
  addEventListener("unhandledrejection", ({ reason }) => note(`${reason} ${reason?.stack}`));
  addEventListener("securitypolicyviolation", ({ blockedURI }) => note(`Blocked: ${blockedURI}`));
  console.error = (...parts) => note(parts.join(" "));
};

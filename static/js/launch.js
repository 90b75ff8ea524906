// What the system hands to the installed app: files, and links that are opened while it runs.

/** @typedef {{ files: FileSystemFileHandle[], targetURL?: string }} Launch */
/** @typedef {{ setConsumer(consumer: (launch: Launch) => void): void }} LaunchQueue */

/**
 * The interface follows the recipe in the address whenever that changes.
 * @param {string} hash
 */
function follow(hash) {
  if (hash === location.hash) dispatchEvent(new HashChangeEvent("hashchange"));
  else location.hash = hash;
}

/** @param {import("#ui").View} view */
export function takeLaunches(view) {
  /** @type {{ launchQueue?: LaunchQueue }} */ (window).launchQueue?.setConsumer(({ files, targetURL }) => {
    const hash = targetURL ? new URL(targetURL).hash : "";
    if (hash) follow(hash);
    Promise.all(files.map((handle) => handle.getFile())).then(
      (opened) => opened.length > 0 && view.open(opened),
      () => view.complain("The system would not hand the file over. Drop it on this window instead."),
    );
  });
}

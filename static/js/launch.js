// Handles the files and links that the operating system opens in the installed app.

/** @typedef {{ files: FileSystemFileHandle[], targetURL?: string }} Launch */
/** @typedef {{ setConsumer(consumer: (launch: Launch) => void): void }} LaunchQueue */

/**
 * Sets the URL fragment. The interface loads the recipe in it on `hashchange`, so that event is sent even if the
 * fragment is unchanged.
 * @param {string} hash
 */
function setHash(hash) {
  if (hash === location.hash) dispatchEvent(new HashChangeEvent("hashchange"));
  else location.hash = hash;
}

/** @param {import("#ui").View} view */
export function handleLaunches(view) {
  /** @type {{ launchQueue?: LaunchQueue }} */ (window).launchQueue?.setConsumer(({ files, targetURL }) => {
    const hash = targetURL ? new URL(targetURL).hash : "";
    if (hash) setHash(hash);
    Promise.all(files.map((handle) => handle.getFile())).then(
      (opened) => opened.length > 0 && view.open(opened),
      () => view.complain("The system did not allow access to the file. Drop it on this window instead."),
    );
  });
}

// A browser runs no module from a `file:` address, so this plain script is what says why nothing happens there.

if (location.protocol === "file:") {
  document.body.textContent =
    "This page works only from a web server. To try it on this machine, run `python3 -m http.server` in its folder, " +
    "and open the address that it prints.";
}

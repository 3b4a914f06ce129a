// What the widgets' scripts share. It is put at the top of each.

function element(tag, properties = {}, ...children) {
  const node = Object.assign(document.createElement(tag), properties);
  node.append(...children);
  return node;
}

function saveFile(name, parts) {
  const href = URL.createObjectURL(new Blob(parts));
  element("a", { href, download: name }).click();
  setTimeout(() => URL.revokeObjectURL(href), 60_000);
}

// Calls back whenever the page has fetched every widget's state again, after a dropped connection.
function afterReconnecting({ widget_manager: manager }, callback) {
  let dropped = false;
  manager?.kernel?.connectionStatusChanged.connect(() => (dropped = true));
  manager?.restored?.connect(() => dropped && callback(manager));
}

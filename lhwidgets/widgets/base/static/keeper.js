// Hands this widget to the page, which holds the address and the browser's storage.

export default { initialize: ({ model }) => void globalThis.lhKeep?.(model, sendInPieces) };

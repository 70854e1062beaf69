// What every page has: a button that saves each figure, and colours in the case's text.

function element(tag, text, className = "") {
  return Object.assign(document.createElement(tag), { textContent: text, className });
}

function download(blob, title, extension) {
  const link = document.createElement("a");
  link.href = URL.createObjectURL(blob);
  link.download = `${title.replace(/[^\p{L}\p{N}]+/gu, "-").slice(0, 80)}.${extension}`;
  link.click();
  setTimeout(() => URL.revokeObjectURL(link.href), 60000);
}

for (const svg of document.querySelectorAll("figure > svg")) {
  const button = svg.parentElement.appendChild(element("button", "save SVG"));
  const file = () => new Blob([new XMLSerializer().serializeToString(svg)], { type: "image/svg+xml" });
  button.onclick = () => download(file(), svg.querySelector("title").textContent, "svg");
}

for (const block of document.querySelectorAll("pre.toml")) {
  if (block.textContent.length > 100000) continue;
  const kinds = { "#": "comment", "[": "heading" };
  const parts = block.textContent.split(/("(?:[^"\\\n]|\\.)*"|'[^'\n]*'|#.*|^\[.*?\]+)/m);
  block.textContent = "";
  parts.forEach((part, i) => block.append(i % 2 ? element("span", part, kinds[part[0]] ?? "string") : part));
}

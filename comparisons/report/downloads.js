// Saves a linked file from the copy that the page carries. downloads.py says why.
addEventListener("click", async (event) => {
  const link = event.target.closest?.("a[download]:not([href^='blob:'])");
  if (!link || location.protocol !== "file:") return;
  const name = decodeURIComponent(link.getAttribute("href"));
  const shown = "shown" in link.dataset && link.closest("figure").querySelector("img").src.split(",")[1];
  const text = shown || JSON.parse(document.getElementById("carried-files").textContent)[name];
  if (!text) return;
  event.preventDefault();
  let file = new Blob([Uint8Array.from(atob(text), (letter) => letter.charCodeAt(0))]);
  if (!shown) file = await new Response(file.stream().pipeThrough(new DecompressionStream("deflate"))).blob();
  const href = URL.createObjectURL(file);
  Object.assign(document.createElement("a"), { href, download: name.split("/").pop() }).click();
  setTimeout(() => URL.revokeObjectURL(href), 60_000);
});

import { html, type Markup } from "./markup.js";

const COLOURS: Readonly<Record<string, string>> = {
  U: "#ffffff",
  R: "#c8202f",
  F: "#1b9e4b",
  D: "#ffd500",
  L: "#ff7a00",
  B: "#1553b7",
  "-": "#8b949e",
};
/** These are the column and the row of each face in the net, in the order of the facelets. */
const PLACES = [
  [1, 0],
  [2, 1],
  [1, 1],
  [1, 2],
  [0, 1],
  [3, 1],
];
const STICKER = 16;
const FACE = 3 * STICKER + 3;

export function cubeNet(facelets: string, label: string): Markup {
  const stickers = [...facelets].map((face, place) => {
    const [column, row] = PLACES[Math.floor(place / 9)];
    const [x, y] = [
      1 + column * FACE + (place % 3) * STICKER,
      1 + row * FACE + Math.floor((place % 9) / 3) * STICKER,
    ];
    return html`<rect x="${x}" y="${y}" width="${STICKER}" height="${STICKER}" rx="2" fill="${COLOURS[face]}"/>`;
  });
  return html`<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 ${4 * FACE} ${3 * FACE}" role="img" aria-label="${label}" stroke="#1f2933">${stickers}</svg>`;
}

// First: eightbyte bindgen freetype/freetype.h --pkg-config freetype2 --live --declare 'int FT_HAS_KERNING(FT_Face face)' -o bindings/freetype.ts
import { readString, ref, view } from "eightbyte";
import { FT_Face, FT_Library, FT_LOAD_RENDER, symbols as ft } from "./bindings/freetype.ts";

const [library, opened] = [ref(FT_Library), ref(FT_Face)];
if (ft.FT_Init_FreeType(library)) throw new Error("FreeType did not start");
if (ft.FT_New_Face(library.value, "/usr/share/fonts/truetype/dejavu/DejaVuSans.ttf", 0, opened))
  throw new Error("the font did not open");
const face = opened.value!;
ft.FT_Set_Pixel_Sizes(face, 0, 12);
if (ft.FT_Load_Char(face, "L".charCodeAt(0), FT_LOAD_RENDER)) throw new Error("the glyph did not render");

const { rows, width, pitch, buffer } = face.glyph!.bitmap;
const pixels = new Uint8Array(view(buffer!, rows * pitch));
console.log(`${readString(face.family_name)}, ${ft.FT_HAS_KERNING(face) ? "kerned" : "not kerned"}`);
for (let row = 0; row < rows; row++)
  console.log(Array.from(pixels.subarray(row * pitch, row * pitch + width), (ink) => (ink > 127 ? "#" : ".")).join(""));
ft.FT_Done_Face(face);
ft.FT_Done_FreeType(library.value);

// First: eightbyte bindgen SDL.h --pkg-config sdl2 --live -o bindings/sdl.ts
import { alloc, array, at } from "eightbyte";
import {
  SDL_Event,
  SDL_INIT_VIDEO,
  SDL_KEYDOWN,
  SDL_PIXELFORMAT_RGB888,
  SDL_QUIT,
  SDL_WINDOWPOS_UNDEFINED,
  SDLK_ESCAPE,
  symbols as sdl,
} from "./bindings/sdl.ts";

sdl.SDL_setenv("SDL_VIDEODRIVER", "dummy", 1);
if (sdl.SDL_Init(SDL_INIT_VIDEO) < 0) throw new Error(`SDL: ${sdl.SDL_GetError()}`);
const window = sdl.SDL_CreateWindow("Hello", SDL_WINDOWPOS_UNDEFINED, SDL_WINDOWPOS_UNDEFINED, 64, 48, 0);
const screen = sdl.SDL_GetWindowSurface(window)!;
const sprite = sdl.SDL_CreateRGBSurfaceWithFormat(
  0,
  8,
  8,
  sdl.SDL_BITSPERPIXEL(SDL_PIXELFORMAT_RGB888),
  SDL_PIXELFORMAT_RGB888,
)!;
sdl.SDL_FillRect(screen, null, sdl.SDL_MapRGB(screen.format, 0, 0, 255));
sdl.SDL_FillRect(sprite, { x: 1, y: 0, w: 7, h: 8 }, sdl.SDL_MapRGB(sprite.format, 255, 0, 0));
sdl.SDL_BlitSurface(sprite, null, screen, null);
sdl.SDL_UpdateWindowSurface(window);
const row = at(array("u32", screen.w), screen.pixels);
console.log([0, 1, 8].map((x) => (row[x] & 0xffffff).toString(16)).join(" "));

sdl.SDL_PushEvent(alloc(SDL_Event, { key: { type: SDL_KEYDOWN, keysym: { sym: SDLK_ESCAPE } } }));
const event = alloc(SDL_Event);
while (sdl.SDL_WaitEvent(event) && event.type !== SDL_QUIT) {
  if (event.type !== SDL_KEYDOWN) continue;
  console.log(sdl.SDL_GetKeyName(event.key.keysym.sym));
  sdl.SDL_PushEvent(alloc(SDL_Event, { type: SDL_QUIT }));
}
sdl.SDL_FreeSurface(sprite);
sdl.SDL_DestroyWindow(window);
sdl.SDL_Quit();

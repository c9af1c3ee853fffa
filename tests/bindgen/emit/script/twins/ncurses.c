// Draws a boxed greeting and a status line. What it prints is the terminal's escape sequences.
#include <ncurses.h>

int main(void) {
  initscr();
  noecho();
  keypad(stdscr, TRUE);
  start_color();
  init_pair(1, COLOR_YELLOW, COLOR_BLUE);
  attron(A_BOLD | COLOR_PAIR(1));
  printw("Hello, %s!", "world");
  attroff(A_BOLD | COLOR_PAIR(1));
  mvaddch(2, 0, ACS_ULCORNER);
  hline(ACS_HLINE, COLS / 4);
  mvprintw(LINES - 1, 0, "%d rows", getmaxy(stdscr));
  refresh();

  WINDOW *window = newwin(3, 20, 4, 2);
  box(window, 0, 0);
  mvwprintw(window, 1, 1, "%d wide, %.1f%%", getmaxx(window), 100.0 * getmaxx(window) / COLS);
  wrefresh(window);
  delwin(window);
  endwin();
}

// First: eightbyte bindgen ncurses.h --library ncurses -o bindings/ncurses.js
import { A_BOLD, COLOR_BLUE, COLOR_YELLOW, symbols as c, TRUE } from "./bindings/ncurses.js";

c.initscr();
c.noecho();
c.keypad(c.stdscr, TRUE);
c.start_color();
c.init_pair(1, COLOR_YELLOW, COLOR_BLUE);
c.attron(A_BOLD | c.COLOR_PAIR(1));
c.printw("Hello, %s!", "world");
c.attroff(A_BOLD | c.COLOR_PAIR(1));
c.mvaddch(2, 0, c.ACS_ULCORNER);
c.hline(c.ACS_HLINE, c.COLS / 4);
c.mvprintw(c.LINES - 1, 0, "%d rows", c.getmaxy(c.stdscr));
c.refresh();

const window = c.newwin(3, 20, 4, 2);
c.box(window, 0, 0);
c.mvwprintw(window, 1, 1, "%d wide, %.1f%%", c.getmaxx(window), (100 * c.getmaxx(window)) / c.COLS);
c.wrefresh(window);
c.delwin(window);
c.endwin();

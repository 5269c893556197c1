/* The scenes of apps/scenes.py, on notcurses.
 *
 * Usage: driver SCENE FRAMES TEXT RESULTS [PICTURES ROWS COLS COUNT]
 * RESULTS gets a line a frame: seconds of process CPU time, and bytes written. */
#include <locale.h>
#include <notcurses/notcurses.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <time.h>

enum { ROWS = 60, COLS = 200, LINES = 997, CARDS = 20, CARD_ROWS = 20, CARD_COLS = 60 };

static char lines[LINES][COLS + 2];

static void require(int holds, const char *what) {
  if (!holds) {
    fprintf(stderr, "driver: %s failed\n", what);
    exit(1);
  }
}

static double cpu(void) {
  struct timespec now;
  clock_gettime(CLOCK_PROCESS_CPUTIME_ID, &now);
  return now.tv_sec + now.tv_nsec / 1e9;
}

static unsigned color(unsigned n) {
  return (80 + n * 37 % 176) << 16 | (80 + n * 59 % 176) << 8 | (80 + n * 83 % 176);
}

static void page(struct ncplane *plane, int first) {
  for (int y = 0; y < ROWS; y++) {
    int line = (first + y) % LINES;
    ncplane_set_fg_rgb(plane, color(line));
    ncplane_putstr_yx(plane, y, 0, lines[line]);
  }
}

static struct ncplane *card(struct ncplane *parent, int number) {
  ncplane_options options = {.rows = CARD_ROWS, .cols = CARD_COLS};
  struct ncplane *plane = ncplane_create(parent, &options);
  uint64_t channels = 0;
  ncchannels_set_bg_rgb(&channels, color(number));
  ncchannels_set_bg_alpha(&channels, NCALPHA_BLEND);
  ncchannels_set_fg_alpha(&channels, NCALPHA_TRANSPARENT);
  require(plane && ncplane_set_base(plane, "", 0, channels) >= 0, "making a plane");
  return plane;
}

int main(int argc, char **argv) {
  require(argc == 5 || argc == 9, "reading the arguments");
  setlocale(LC_ALL, "");
  const char *scene = argv[1];
  FILE *text = fopen(argv[3], "r"), *results = fopen(argv[4], "w");
  require(text && results, "opening the files");
  for (int i = 0; i < LINES; i++) {
    require(fgets(lines[i], sizeof lines[i], text) != NULL, "reading the text");
    lines[i][COLS] = 0;
  }

  notcurses_options options = {.flags = NCOPTION_SUPPRESS_BANNERS | NCOPTION_DRAIN_INPUT};
  struct notcurses *nc = notcurses_core_init(&options, NULL);
  require(nc && notcurses_cantruecolor(nc), "starting in truecolour");
  struct ncplane *plane = notcurses_stdplane(nc), *cards[CARDS];
  struct ncvisual_options blit = {.n = plane, .flags = NCVISUAL_OPTION_NODEGRADE};
  int height = 0, width = 0, count = 0;
  char *pictures = NULL;
  if (argc == 9) {
    height = atoi(argv[6]), width = atoi(argv[7]), count = atoi(argv[8]);
    FILE *file = fopen(argv[5], "rb");
    pictures = malloc((size_t)count * height * width * 4);
    require(file && fread(pictures, height * width * 4, count, file) == (size_t)count, "reading");
    blit.blitter = !strcmp(scene, "2x1")   ? NCBLIT_2x1
                   : !strcmp(scene, "2x2") ? NCBLIT_2x2
                   : !strcmp(scene, "3x2") ? NCBLIT_3x2
                                           : NCBLIT_PIXEL;
    if (blit.blitter == NCBLIT_PIXEL) {
      ncplane_options room = {.rows = 30, .cols = 80};
      blit.n = ncplane_create(plane, &room);
    }
  } else {
    page(plane, 0);
  }
  int translucent = !strcmp(scene, "planes");
  for (int i = 0; translucent && i < CARDS; i++) cards[i] = card(plane, i);
  notcurses_render(nc);

  ncstats *stats = notcurses_stats_alloc(nc);
  for (int frame = 1; frame <= atoi(argv[2]); frame++) {
    notcurses_stats_reset(nc, stats);
    double began = cpu();
    if (pictures) {
      char *pixels = pictures + (size_t)(frame % count) * height * width * 4;
      struct ncvisual *visual = ncvisual_from_rgba(pixels, height, width * 4, width);
      require(visual && ncvisual_blit(nc, visual, &blit), "blitting");
      ncvisual_destroy(visual);
    } else if (translucent) {
      for (int i = 0; i < CARDS; i++)
        ncplane_move_yx(cards[i], (i * 7 + frame) % (ROWS - CARD_ROWS),
                        (i * 23 + frame) % (COLS - CARD_COLS));
    } else if (!strcmp(scene, "cell")) {
      ncplane_putchar_yx(plane, frame % ROWS, frame * 7 % COLS, '0' + frame % 10);
    } else {
      page(plane, !strcmp(scene, "scroll") ? frame : frame * ROWS);
    }
    require(!notcurses_render(nc), "rendering");
    double spent = cpu() - began;
    notcurses_stats(nc, stats);
    fprintf(results, "%.9f %llu\n", spent, (unsigned long long)stats->raster_bytes);
  }
  fclose(results);
  return notcurses_stop(nc);
}

/* An ATmega328P under simavr that runs the program in argv[1], with a crystal of argv[2] Hz against the computer's
 * clock. Its serial line goes to standard output. It ends when standard input does. */
#include <fcntl.h>
#include <stdlib.h>
#include <time.h>
#include <unistd.h>
#include <simavr/avr_uart.h>
#include <simavr/sim_avr.h>
#include <simavr/sim_elf.h>

#define PAUSE_US 1000

static int line_out;

static void transmit(avr_irq_t *irq, uint32_t value, void *unused) {
  uint8_t byte = value;
  if (write(line_out, &byte, 1) != 1) exit(1);
}

static double now_s(void) {
  struct timespec now;
  clock_gettime(CLOCK_MONOTONIC, &now);
  return now.tv_sec + now.tv_nsec * 1e-9;
}

int main(int argc, char **argv) {
  /* simavr prints its own messages to standard output. */
  line_out = dup(1);
  dup2(2, 1);
  fcntl(0, F_SETFL, O_NONBLOCK);

  static elf_firmware_t firmware;
  if (argc != 3 || elf_read_firmware(argv[1], &firmware) != 0) return 2;
  double hertz = atof(argv[2]);
  firmware.frequency = hertz;
  avr_t *avr = avr_make_mcu_by_name("atmega328p");
  avr_init(avr);
  avr_load_firmware(avr, &firmware);
  avr_irq_register_notify(avr_io_getirq(avr, AVR_IOCTL_UART_GETIRQ('0'), UART_IRQ_OUTPUT), transmit, NULL);
  uint32_t quiet = 0;
  avr_ioctl(avr, AVR_IOCTL_UART_SET_FLAGS('0'), &quiet);

  /* The chip never runs ahead of the computer's clock, and catches up after a stall. */
  char byte;
  for (double start_s = now_s(); read(0, &byte, 1) != 0; usleep(PAUSE_US))
    for (double due = (now_s() - start_s) * hertz; avr->cycle < due;)
      if (avr_run(avr) >= cpu_Done) return 1;
}

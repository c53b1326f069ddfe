/* An ATmega328P under simavr, with the boot loader in argv[1] and its serial line on standard input and output.
 * A pty has no DTR line, so the chip is reset when a programmer's first byte finds the boot loader not running. */
#include <fcntl.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>
#include <simavr/avr_uart.h>
#include <simavr/sim_avr.h>
#include <simavr/sim_hex.h>

#define BOOT_LOADER_AT 0x7e00
#define STK_GET_SYNC '0'
/* The chip runs well under real speed, so the boot loader's watchdog outwaits a programmer on a busy computer. */
#define CYCLES_PER_TURN 2000
#define PAUSE_US 1000

static int line_out;

static void transmit(avr_irq_t *irq, uint32_t value, void *unused) {
  uint8_t byte = value;
  if (write(line_out, &byte, 1) != 1) exit(1);
}

int main(int argc, char **argv) {
  /* simavr prints its own messages to standard output. */
  line_out = dup(1);
  dup2(2, 1);
  fcntl(0, F_SETFL, O_NONBLOCK);

  avr_t *avr = avr_make_mcu_by_name("atmega328p");
  avr_init(avr);
  avr->frequency = 16000000;
  avr->codeend = avr->flashend;
  avr->reset_pc = BOOT_LOADER_AT;
  ihex_chunk_p chunks;
  for (int count = read_ihex_chunks(argv[1], &chunks), at = 0; at < count; at++)
    memcpy(avr->flash + chunks[at].baseaddr, chunks[at].data, chunks[at].size);

  avr_irq_register_notify(avr_io_getirq(avr, AVR_IOCTL_UART_GETIRQ('0'), UART_IRQ_OUTPUT), transmit, NULL);
  avr_irq_t *receive = avr_io_getirq(avr, AVR_IOCTL_UART_GETIRQ('0'), UART_IRQ_INPUT);
  uint32_t quiet = 0;
  avr_ioctl(avr, AVR_IOCTL_UART_SET_FLAGS('0'), &quiet);

  for (int started = 0;; usleep(PAUSE_US)) {
    uint8_t byte;
    int got = read(0, &byte, 1);
    if (got == 0) return 0;
    if (got == 1 && byte == STK_GET_SYNC && (!started || avr->pc < BOOT_LOADER_AT)) {
      avr_reset(avr);
      avr_regbit_set(avr, avr->reset_flags.extrf);
      /* The boot loader sets up its serial line before it listens. */
      for (avr_cycle_count_t end = avr->cycle + avr->frequency / 100; avr->cycle < end;) avr_run(avr);
      started = 1;
    }
    if (!started) continue;
    if (got == 1) avr_raise_irq(receive, byte);
    for (avr_cycle_count_t end = avr->cycle + CYCLES_PER_TURN; avr->cycle < end;)
      if (avr_run(avr) >= cpu_Done) return 1;
  }
}

/* Firmware for the simulated ATmega328P. It prints GREETING again and again. */
#include <avr/io.h>
#include <util/delay_basic.h>

int main(void) {
  UBRR0 = 8;
  UCSR0B = _BV(TXEN0);
  for (;;) {
    for (const char *next = GREETING "\r\n"; *next; next++) {
      loop_until_bit_is_set(UCSR0A, UDRE0);
      UDR0 = *next;
    }
    _delay_loop_2(0);
  }
}

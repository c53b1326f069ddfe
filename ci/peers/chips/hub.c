/* A USB 2 hub with four switched ports, at 250-1, in place of libusb. The real uhubctl runs on it through LD_PRELOAD.
 * Each port's status word, as chapter 11 of USB 2.0 defines it, is kept in the file $HUB. A port whose bit 15 is set
 * there ignores commands. No computer has a bus 250, so uhubctl finds no real port to switch through sysfs either. */
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

enum { GET_STATUS = 0, CLEAR_FEATURE = 1, SET_FEATURE = 3, GET_DESCRIPTOR = 6, POWER = 0x100, STUCK = 0x8000 };

static int hub;
static void *devices[] = {&hub, NULL};

int libusb_init(void *context) { return 0; }
void libusb_exit(void *context) {}
long libusb_get_device_list(void *context, void ***list) { return *list = devices, 1; }
void libusb_free_device_list(void **list, int unref) {}
int libusb_open(void *device, void **handle) { return *handle = device, 0; }
void libusb_close(void *handle) {}
uint8_t libusb_get_bus_number(void *device) { return 250; }
uint8_t libusb_get_port_number(void *device) { return 1; }
int libusb_get_port_numbers(void *device, uint8_t *path, int size) { return path[0] = 1, 1; }
int libusb_get_configuration(void *handle, int *configuration) { return *configuration = 1, 0; }
int libusb_get_bos_descriptor(void *handle, void **descriptor) { return -1; }

int libusb_get_device_descriptor(void *device, uint8_t *descriptor) {
  static const uint8_t bytes[18] = {18, 1, 0x00, 0x02, 9, 0, 1, 64, 0x34, 0x12, 0x78, 0x56, 0, 1, 0, 0, 0, 1};
  memcpy(descriptor, bytes, sizeof bytes);
  return 0;
}

int libusb_control_transfer(void *handle, uint8_t type, uint8_t request, uint16_t value, uint16_t port, uint8_t *data,
                            uint16_t size, unsigned timeout) {
  static const uint8_t descriptor[9] = {9, 0x29, 4, 0x09, 0, 50, 100, 0, 0xff};
  if (request == GET_DESCRIPTOR) return memcpy(data, descriptor, sizeof descriptor), sizeof descriptor;
  uint16_t words[4];
  FILE *file = fopen(getenv("HUB"), "r+b");
  if (!file || fread(words, 2, 4, file) != 4 || port < 1 || port > 4) return -1;
  uint16_t *word = &words[port - 1];
  if (request == SET_FEATURE && !(*word & STUCK)) *word |= POWER;
  if (request == CLEAR_FEATURE && !(*word & STUCK)) *word &= ~POWER;
  rewind(file);
  fwrite(words, 2, 4, file);
  fclose(file);
  if (request != GET_STATUS) return 0;
  const uint16_t status[2] = {*word & ~STUCK, 0};
  return memcpy(data, status, sizeof status), sizeof status;
}

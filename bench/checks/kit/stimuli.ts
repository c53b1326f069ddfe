import { InputError } from "../../core/errors.ts";
import { parseQuantity } from "../../core/units.ts";

/** A stimulus or an argument in this unit. Undefined if it is unset, or is a word such as `off`. */
export function quantityOf(written: string | undefined, unit: string): number | undefined {
  try {
    return written === undefined ? undefined : parseQuantity(written, unit);
  } catch (error) {
    if (error instanceof InputError) return undefined;
    throw error;
  }
}

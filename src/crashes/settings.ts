// EIGHTBYTE_CRASH_REPORT and EIGHTBYTE_CHECK, each read once.
import { wrongType } from "../abi/errors.ts";
import { backend } from "../backends/select.ts";
import { hostCpu } from "../system/host.ts";
import { environmentVariable } from "../system/libc.ts";
import { once } from "../system/once.ts";

const isSupported = backend.os === "linux" && hostCpu !== undefined;

function isOn(name: string, otherwise: "0" | "1"): boolean {
  const value = environmentVariable(name) || otherwise;
  if (value !== "0" && value !== "1") throw wrongType(name, '"1", "0" or unset', value);
  return value === "1";
}

export const settings: () => { reports: boolean; checks: boolean } = once(() => {
  const checks = isOn("EIGHTBYTE_CHECK", "0");
  if (checks && !isSupported) throw new Error("EIGHTBYTE_CHECK=1 needs the crash report, which only Linux has");
  return { reports: isOn("EIGHTBYTE_CRASH_REPORT", "1") && isSupported, checks };
});

// An old Node must be able to parse this file, so it uses no syntax that is newer than Node 10.

/** Ends the process with one line and exit code 2, unless Node meets `range`, which is like ">=20.19". */
export function requireNode(range) {
  const least = range.replace(">=", "");
  const rank = (version) => 1000 * Number(version.split(".")[0]) + Number(version.split(".")[1]);
  if (rank(process.versions.node) >= rank(least)) return;
  console.error(
    `bsnbench needs Node ${least} or later, and this is ${process.versions.node}. Get it from https://nodejs.org.`,
  );
  process.exit(2);
}

declare module "jstat" {
  const jStat: {
    beta: { inv(p: number, a: number, b: number): number };
    studentt: { inv(p: number, degrees: number): number };
    normal: {
      inv(p: number, mean: number, deviation: number): number;
      cdf(x: number, mean: number, deviation: number): number;
    };
    chisquare: { inv(p: number, degrees: number): number };
    ibeta(x: number, a: number, b: number): number;
    combinationln(n: number, k: number): number;
    betaln(a: number, b: number): number;
  };
  export default jStat;
}

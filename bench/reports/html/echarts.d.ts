// The ready-made bundle has no types of its own. It is used because it loads several times faster than the modules.
declare module "echarts/dist/echarts.esm.min" {
  export { init } from "echarts";
}

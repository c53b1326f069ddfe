import { init } from "echarts/dist/echarts.esm.min";
import { type Chart, HEIGHT, PALETTE, WIDTH } from "./axes.ts";
import { histogramChart, timelineChart, xyChart } from "./charts.ts";
import type { Drawing, Edge } from "./drawing.ts";
import { matrixChart } from "./matrix-chart.ts";
import { stripsChart } from "./strips-chart.ts";
import { polarChart, sweepChart } from "./sweep-chart.ts";

function chartOf(plot: Drawing["plot"], edges: readonly Edge[]): Chart {
  switch (plot.type) {
    case "xy":
      return xyChart(plot, edges);
    case "timeline":
      return timelineChart(plot, edges);
    case "strips":
      return stripsChart(plot, edges);
    case "matrix":
      return matrixChart(plot, edges);
    case "polar":
      return polarChart(plot, edges);
    case "histogram":
      return histogramChart(plot);
    case "sweep":
      return sweepChart(plot);
  }
}

export function svgOf(plot: Drawing["plot"], edges: readonly Edge[] = []): string {
  const { option, height = HEIGHT } = chartOf(plot, edges);
  const chart = init(null, null, { renderer: "svg", ssr: true, width: WIDTH, height });
  try {
    chart.setOption({ animation: false, color: PALETTE, textStyle: { fontFamily: "sans-serif" }, ...option });
    return (
      chart
        .renderToSVGString()
        // These serve hovering and scripts, and take a good part of the space.
        .replace(/<style\b[\s\S]*?<\/style>| (?:ecmeta_\w+|class)="[^"]*"/g, "")
        .replace("<image ", '<image preserveAspectRatio="none" style="image-rendering:pixelated" ')
    );
  } finally {
    chart.dispose();
  }
}

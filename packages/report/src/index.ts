export { plot, type Axis, type Lane, timeline } from './charts.js';
export { Markup, markup } from './markup.js';
export { list, page, table } from './page.js';
export { withReportFile } from './report-file.js';
export { type Moment, thumbnails } from './thumbnails.js';
export { bars, type ChartPoint, type Series, xyChart } from './xy-charts.js';

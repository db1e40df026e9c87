// After Paul Tol's light scheme, which is made for colour-blind readers and for black labels.
// Nothing rests on colour alone: whatever means something also has a line style or a text.

const TINTS = [
  "#92bbe4",
  "#f1e4a0",
  "#74cbb1",
  "#ffbbc9",
  "#ade4ff",
  "#f1a085",
  "#cbd863",
  "#cfc0eb",
];

// From narrow items to wide ones, for a plan with too many to tell apart.
const RAMP = [
  "#faf5c8",
  "#e3f0b8",
  "#c5e6b8",
  "#a5dcc4",
  "#8cd0d4",
  "#86c0e2",
  "#8eade2",
  "#a09fdc",
];

const COLOURS = {
  ink: "#1c2430",
  quiet: "#566070",
  frame: "#98a1ae",
  idle: "#f1f2f4",
  load: "#77aadd",
  dimmed: "#e0e3e8",
  fixed: "#a9b2c2",
  bound: "#c43c00",
  earlier: "#004488",
  later: "#994455",
};

const FONT = "11px system-ui, sans-serif";
const FRAME_LINE = { colour: COLOURS.frame };

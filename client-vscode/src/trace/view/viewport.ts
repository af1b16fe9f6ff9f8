// Pan and zoom. It fits the graph until the user takes over, and then moves only to keep the redex in sight.
import { svg } from "../../common/dom";
import { between, type Bounds, clamp, pair, plus, type Point, type Size } from "./geometry";
import { animate, prefersStillness } from "./motion";

const MARGIN = 8;
const FOCUS_MARGIN = 44;
// Smaller than this, labels cannot be read; a larger graph is then shown in part.
const SMALLEST_AUTOMATIC_SCALE = 0.55;
const LARGEST_AUTOMATIC_SCALE = 1.3;
const SMALLEST_SCALE = 0.05;
const LARGEST_SCALE = 4;
const DRAG_THRESHOLD = 4;
const GLIDE_MS = 160;

type Camera = Point & { scale: number };

export class Viewport {
  readonly element: SVGSVGElement;
  private readonly lens: SVGGElement;
  private camera: Camera = { x: 0, y: 0, scale: 1 };
  private onScreen = this.camera;
  private stopMoving = () => {};
  /** The smallest scale to which the graph is fitted, or null once the user has taken over. */
  private fitDownTo: number | null = SMALLEST_AUTOMATIC_SCALE;
  private room: Size = { width: 0, height: 0 };
  private content: Bounds = { x: 0, y: 0, width: 1, height: 1 };
  private focus: Point | undefined;

  constructor(
    picture: SVGElement,
    private readonly onClick: (target: Element) => void,
  ) {
    this.lens = svg("g", { class: "camera" }, picture);
    this.element = svg("svg", { class: "graph drawing", role: "img", "aria-label": "The heap as a graph" }, this.lens);
    this.element.addEventListener("wheel", (event) => this.zoomAtPointer(event), { passive: false });
    this.element.addEventListener("pointerdown", (event) => this.dragOrClick(event));
    new ResizeObserver(() => {
      const { width, height } = this.element.getBoundingClientRect();
      // A hidden tab has no size, and must come back as it was left.
      if (width === 0 || height === 0) return;
      this.room = { width, height };
      this.follow(0);
    }).observe(this.element);
  }

  show(content: Bounds, focus: Point | undefined, duration: number): void {
    this.content = content;
    this.focus = focus;
    this.follow(duration);
  }

  /** Shows the whole graph however small that makes it; a second time, goes back to a size that can be read. */
  fit(): void {
    this.fitDownTo = this.fitDownTo === SMALLEST_SCALE ? SMALLEST_AUTOMATIC_SCALE : SMALLEST_SCALE;
    this.follow(GLIDE_MS);
  }

  zoom(factor: number): void {
    this.zoomAbout({ x: this.room.width / 2, y: this.room.height / 2 }, factor, GLIDE_MS);
  }

  pan(by: Point, duration = GLIDE_MS): void {
    this.fitDownTo = null;
    this.moveTo({ ...this.camera, ...plus(this.camera, by) }, duration);
  }

  private follow(duration: number): void {
    const { room, content, focus, fitDownTo } = this;
    if (room.width === 0) return;
    const fitting = Math.min((room.width - 2 * MARGIN) / content.width, (room.height - 2 * MARGIN) / content.height);
    const scale = fitDownTo === null ? this.camera.scale : clamp(fitting, fitDownTo, LARGEST_AUTOMATIC_SCALE);
    const offset = (axis: "x" | "y", side: "width" | "height") => {
      const flushStart = MARGIN - content[axis] * scale;
      const flushEnd = room[side] - MARGIN - (content[axis] + content[side]) * scale;
      if (fitDownTo !== null && flushStart <= flushEnd + 1)
        return flushStart + (flushEnd - flushStart) * (axis === "x" ? 0.5 : 0.3);
      // Leaves no empty space where there is graph to show.
      const snug = (wanted: number) => clamp(wanted, Math.min(flushStart, flushEnd), Math.max(flushStart, flushEnd));
      const kept = fitDownTo === null ? this.camera[axis] : snug(this.camera[axis]);
      if (!focus) return kept;
      const position = kept + focus[axis] * scale;
      const margin = fitDownTo === null ? FOCUS_MARGIN / 2 : FOCUS_MARGIN * 2;
      return position >= margin && position <= room[side] - margin ? kept : snug(room[side] / 2 - focus[axis] * scale);
    };
    this.moveTo({ x: offset("x", "width"), y: offset("y", "height"), scale }, duration);
  }

  private zoomAtPointer(event: WheelEvent): void {
    event.preventDefault();
    const { left, top } = this.element.getBoundingClientRect();
    this.zoomAbout({ x: event.clientX - left, y: event.clientY - top }, Math.exp(-event.deltaY / 500), 0);
  }

  private zoomAbout(fixed: Point, factor: number, duration: number): void {
    const scale = clamp(this.camera.scale * factor, SMALLEST_SCALE, LARGEST_SCALE);
    this.fitDownTo = null;
    this.moveTo({ ...between(fixed, this.camera, scale / this.camera.scale), scale }, duration);
  }

  private dragOrClick(start: PointerEvent): void {
    if (start.button !== 0) return;
    let last = start;
    const gesture = new AbortController();
    const { signal } = gesture;
    const move = (event: PointerEvent) => {
      const by = { x: event.clientX - last.clientX, y: event.clientY - last.clientY };
      if (last === start && Math.hypot(by.x, by.y) < DRAG_THRESHOLD) return;
      last = event;
      this.pan(by, 0);
    };
    this.element.setPointerCapture(start.pointerId);
    this.element.addEventListener("pointermove", move, { signal });
    this.element.addEventListener("pointerup", () => last === start && this.onClick(start.target as Element), { signal });
    this.element.addEventListener("lostpointercapture", () => gesture.abort(), { signal });
  }

  private moveTo(camera: Camera, duration: number): void {
    const from = this.onScreen;
    this.camera = camera;
    this.stopMoving();
    this.stopMoving = animate(prefersStillness() ? 0 : duration, (remaining) => {
      this.onScreen = { ...between(camera, from, remaining), scale: camera.scale + (from.scale - camera.scale) * remaining };
      this.lens.setAttribute("transform", `translate(${pair(this.onScreen)}) scale(${this.onScreen.scale})`);
    });
  }
}

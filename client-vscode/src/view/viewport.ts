// Pan and zoom. It fits the graph until the user takes over, and then moves only to keep the redex in sight.
import { svg } from "./dom";
import type { Point, Size } from "./layout";

const MARGIN = 36;
// Smaller than this, labels cannot be read; a larger graph is then shown in part.
const SMALLEST_AUTOMATIC_SCALE = 0.6;
const LARGEST_AUTOMATIC_SCALE = 1.2;
const SMALLEST_SCALE = 0.05;
const LARGEST_SCALE = 4;

export class Viewport {
  readonly element: SVGSVGElement;
  private readonly camera: SVGGElement;
  private offset: Point = { x: 0, y: 0 };
  private scale = 1;
  private automatic = true;
  private content: Size = { width: 0, height: 0 };
  private focus: Point | undefined;

  constructor(picture: SVGElement) {
    this.camera = svg("g", { class: "camera" }, picture);
    this.element = svg("svg", { class: "graph", role: "img", "aria-label": "The heap as a graph" }, this.camera);
    this.element.addEventListener("wheel", (event) => this.zoomAtPointer(event), { passive: false });
    this.element.addEventListener("pointerdown", (event) => this.drag(event));
    new ResizeObserver(() => this.follow(false)).observe(this.element);
  }

  show(content: Size, focus: Point | undefined): void {
    const isFirst = this.content.width === 0;
    this.content = content;
    this.focus = focus;
    this.follow(!isFirst);
  }

  /** Shows the whole graph however small that makes it, and goes back to following it. */
  fit(): void {
    this.automatic = true;
    this.centre(SMALLEST_SCALE);
    this.apply(true);
  }

  zoom(factor: number): void {
    const { width, height } = this.element.getBoundingClientRect();
    this.zoomAbout({ x: width / 2, y: height / 2 }, factor);
    this.apply(true);
  }

  private follow(smoothly: boolean): void {
    const { width, height } = this.element.getBoundingClientRect();
    // A hidden tab has no size, and must come back as it was left.
    if (width === 0 || height === 0) return;
    if (this.automatic) this.centre(SMALLEST_AUTOMATIC_SCALE);
    if (this.focus) {
      const reveal = (offset: number, focus: number, room: number, extent: number) => {
        const position = offset + focus * this.scale;
        if (position >= MARGIN && position <= room - MARGIN) return offset;
        // Centre it, but leave no empty space where there is graph to show.
        const limits = [MARGIN, room - MARGIN - extent * this.scale];
        return clamp(room / 2 - focus * this.scale, Math.min(...limits), Math.max(...limits));
      };
      this.offset = {
        x: reveal(this.offset.x, this.focus.x, width, this.content.width),
        y: reveal(this.offset.y, this.focus.y, height, this.content.height),
      };
    }
    this.apply(smoothly);
  }

  private centre(smallestScale: number): void {
    const { width, height } = this.element.getBoundingClientRect();
    const fitting = Math.min((width - 2 * MARGIN) / this.content.width, (height - 2 * MARGIN) / this.content.height);
    this.scale = clamp(fitting, smallestScale, LARGEST_AUTOMATIC_SCALE);
    this.offset = { x: (width - this.content.width * this.scale) / 2, y: MARGIN };
  }

  private zoomAtPointer(event: WheelEvent): void {
    event.preventDefault();
    const { left, top } = this.element.getBoundingClientRect();
    this.zoomAbout({ x: event.clientX - left, y: event.clientY - top }, Math.exp(-event.deltaY / 500));
    this.apply(false);
  }

  private zoomAbout(fixed: Point, factor: number): void {
    const scale = clamp(this.scale * factor, SMALLEST_SCALE, LARGEST_SCALE);
    const ratio = scale / this.scale;
    this.offset = { x: fixed.x - (fixed.x - this.offset.x) * ratio, y: fixed.y - (fixed.y - this.offset.y) * ratio };
    this.scale = scale;
    this.automatic = false;
  }

  private drag(start: PointerEvent): void {
    if (start.button !== 0) return;
    const origin = this.offset;
    const move = (event: PointerEvent) => {
      this.offset = { x: origin.x + event.clientX - start.clientX, y: origin.y + event.clientY - start.clientY };
      this.automatic = false;
      this.apply(false);
    };
    this.element.setPointerCapture(start.pointerId);
    this.element.addEventListener("pointermove", move);
    this.element.addEventListener("lostpointercapture", () => this.element.removeEventListener("pointermove", move), {
      once: true,
    });
  }

  private apply(smoothly: boolean): void {
    this.camera.classList.toggle("smooth", smoothly);
    this.camera.style.transform = `translate(${this.offset.x}px, ${this.offset.y}px) scale(${this.scale})`;
  }
}

function clamp(value: number, least: number, most: number): number {
  return Math.max(least, Math.min(most, value));
}

// Draws a field with WebGL, flat or as a surface. Colours and contours are found for each pixel.
import { rgb } from "d3-color";
import {
  BufferAttribute,
  BufferGeometry,
  DataTexture,
  DoubleSide,
  Group,
  LinearFilter,
  Mesh,
  ShaderMaterial,
  Vector2,
  WebGLRenderer,
  type Camera,
} from "three";
import { centre, type Point } from "../geometry";
import type { Scale } from "./colours";
import type { Field, Quantity } from "./field";
import type { Sheet } from "./sheet";

export interface Picture {
  field: Field;
  frame: number;
  quantity: Quantity;
  scale: Scale;
  /** The step in u from one contour to the next; 0 for none. */
  contourStep: number;
  showsMesh: boolean;
}

const COLOURS = 256;

const VERTEX_SHADER = `
  attribute float potential, shown;
  uniform vec2 range;
  uniform float relief, sink, contourStep;
  varying float fraction, level;
  varying vec3 place;
  void main() {
    fraction = (shown - range.x) / (range.y - range.x);
    level = contourStep > 0.0 ? potential / contourStep : 0.5;
    float z = relief * (clamp(fraction, 0.0, 1.0) - 0.5 - sink);
    place = (modelViewMatrix * vec4(position.xy, z, 1.0)).xyz;
    gl_Position = projectionMatrix * vec4(place, 1.0);
  }`;

const FRAGMENT_SHADER = `
  uniform sampler2D colours;
  uniform float relief, pixelRatio, wire, ink;
  varying float fraction, level;
  varying vec3 place;
  void main() {
    float texel = (0.5 + ${COLOURS - 1}.0 * clamp(fraction, 0.0, 1.0)) / ${COLOURS}.0;
    vec3 colour = texture2D(colours, vec2(texel, 0.5)).rgb;

    // A contour is a pixel wide. It fades where contours crowd, and where u is flat up to rounding.
    float rise = length(vec2(dFdx(level), dFdy(level))) * pixelRatio;
    float pixels = abs(fract(level + 0.5) - 0.5) / max(rise, 1e-9);
    float line = (1.0 - smoothstep(0.2, 1.0, pixels)) * smoothstep(1e-4, 4e-4, rise) * (1.0 - smoothstep(0.2, 0.5, rise));
    colour = mix(colour, vec3(ink), max(mix(0.24, 0.36, ink) * line, 0.3 * wire));

    if (relief > 0.0 && wire == 0.0) {
      vec3 normal = normalize(cross(dFdx(place), dFdy(place)));
      colour *= 0.72 + 0.3 * abs(dot(normal, normalize(vec3(-0.3, 0.7, 0.65))));
    }
    gl_FragColor = vec4(colour, 1.0);
  }`;

export class FieldRenderer {
  /** Positions count from here, since single precision cannot hold a small model far from zero. */
  origin: Point = [0, 0];
  private readonly gl: WebGLRenderer;
  private readonly group = new Group();
  private readonly colours = new DataTexture(new Uint8Array(4 * COLOURS), COLOURS, 1);
  private readonly uniforms = {
    colours: { value: this.colours },
    range: { value: new Vector2() },
    relief: { value: 0 },
    contourStep: { value: 0 },
    pixelRatio: { value: 1 },
    ink: { value: 0 },
  };
  private readonly outside: ShaderMaterial;
  private readonly inside: ShaderMaterial;
  private readonly wire: Mesh;
  private geometries: BufferGeometry[] = [];
  private shown?: Picture;

  /** Throws if the browser has no WebGL. */
  constructor(
    canvas: HTMLCanvasElement,
    private readonly isSurface: boolean,
  ) {
    this.gl = new WebGLRenderer({
      canvas,
      alpha: true,
      antialias: isSurface,
      depth: isSurface,
      preserveDrawingBuffer: true,
    });
    this.gl.sortObjects = false;
    this.colours.magFilter = this.colours.minFilter = LinearFilter;
    this.outside = this.material(0.0002, false);
    this.inside = this.material(0, false);
    this.wire = new Mesh(undefined, this.material(-0.002, true));
  }

  /** `sink` settles which of two surfaces shows where they meet. */
  private material(sink: number, wireframe: boolean): ShaderMaterial {
    return new ShaderMaterial({
      vertexShader: VERTEX_SHADER,
      fragmentShader: FRAGMENT_SHADER,
      uniforms: { ...this.uniforms, sink: { value: sink }, wire: { value: Number(wireframe) } },
      side: DoubleSide,
      depthTest: this.isSurface,
      wireframe,
    });
  }

  private geometryOf(sheet: Sheet, field: Field): BufferGeometry {
    const positions = new Float32Array(3 * sheet.vertices.length);
    sheet.vertices.forEach(([x, y], v) => {
      positions[3 * v] = x - this.origin[0];
      positions[3 * v + 1] = y - this.origin[1];
    });
    const geometry = new BufferGeometry();
    const isUnderlay = this.isSurface && sheet !== field.inside;
    geometry.setIndex(new BufferAttribute(isUnderlay ? uncovered(sheet, field) : sheet.triangles, 1));
    geometry.setAttribute("position", new BufferAttribute(positions, 3));
    for (const name of ["potential", "shown"]) {
      geometry.setAttribute(name, new BufferAttribute(new Float32Array(sheet.vertices.length), 1));
    }
    return geometry;
  }

  private setField(field: Field | undefined): void {
    this.group.clear();
    for (const geometry of this.geometries) geometry.dispose();
    this.geometries = [];
    if (!field) return;
    this.origin = centre(field.box);
    for (const sheet of field.sheets) {
      this.wire.geometry = this.geometryOf(sheet, field); // the mesh comes last
      this.geometries.push(this.wire.geometry);
      this.group.add(new Mesh(this.wire.geometry, sheet === field.inside ? this.inside : this.outside));
    }
    this.group.add(this.wire);
    for (const child of this.group.children) child.frustumCulled = false;
  }

  private setValues({ field, frame, quantity }: Picture): void {
    field.values(frame).forEach(({ u, ux, uy }, k) => {
      const { potential, shown } = this.geometries[k].attributes;
      potential.array.set(u);
      shown.array.set(quantity === "potential" ? u : ux.map((slope, v) => field.strength(slope, uy[v])));
      potential.needsUpdate = shown.needsUpdate = true;
    });
  }

  private setScale({ low, high, colour, isDark }: Scale): void {
    for (let k = 0; k < COLOURS; k++) {
      const { r, g, b } = rgb(colour(k / (COLOURS - 1)));
      this.colours.image.data?.set([r, g, b, 255], 4 * k);
    }
    this.colours.needsUpdate = true;
    this.uniforms.range.value.set(low, high);
    this.uniforms.ink.value = Number(isDark);
  }

  /** `relief` is the height of the whole scale, in the job's unit of length. */
  show(picture: Picture | undefined, relief = 0): void {
    const before = this.shown;
    this.shown = picture;
    this.uniforms.relief.value = relief;
    if (picture?.field !== before?.field) this.setField(picture?.field);
    if (!picture || picture === before) return;
    this.setValues(picture);
    this.setScale(picture.scale);
    this.uniforms.contourStep.value = picture.contourStep;
    this.wire.visible = picture.showsMesh;
  }

  render(camera: Camera, [width, height]: Point): void {
    const size = this.gl.getSize(new Vector2());
    if (size.x !== width || size.y !== height || this.gl.getPixelRatio() !== devicePixelRatio) {
      this.gl.setDrawingBufferSize(width, height, devicePixelRatio);
    }
    this.uniforms.pixelRatio.value = devicePixelRatio;
    this.gl.render(this.group, camera);
  }

  dispose(): void {
    this.setField(undefined);
    this.gl.dispose();
    this.gl.forceContextLoss();
  }
}

/** The triangles of a sheet that are not wholly on the mesh. */
function uncovered({ vertices, triangles }: Sheet, field: Field): Uint32Array {
  const isCovered = vertices.map((point) => field.inside.find(point) !== undefined);
  return triangles.filter((_, k) => [0, 1, 2].some((corner) => !isCovered[triangles[k - (k % 3) + corner]]));
}

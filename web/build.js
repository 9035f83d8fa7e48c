// Bundles the page into the folder given, with the licences of the packages that went into it.
import { build } from "esbuild";
import { copyFileSync, readdirSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";

const folder = process.argv[2];
const FONTS = "node_modules/@fontsource-variable/inter";

const { metafile } = await build({
  entryPoints: { page: "src/main.tsx" },
  outdir: folder,
  bundle: true,
  minify: true,
  format: "esm",
  target: ["es2022", "chrome111", "firefox115", "safari16.4"],
  loader: { ".jpg": "dataurl" },
  external: ["*.woff2"],
  legalComments: "none",
  banner: { js: "/* The licences of the bundled packages are in licenses.txt. */" },
  metafile: true,
  logLevel: "warning",
});

for (const name of ["index.html", "icon.svg"]) copyFileSync(join("src", name), join(folder, name));
for (const script of ["latin", "greek"]) {
  copyFileSync(`${FONTS}/files/inter-${script}-wght-normal.woff2`, join(folder, `inter-${script}.woff2`));
}

const packages = Object.keys(metafile.inputs).flatMap(
  (path) => path.match(/^.*node_modules\/(@[^/]+\/)?[^/]+/)?.[0] ?? [],
);
const notices = [...new Set([...packages, FONTS])].sort().map((path) => {
  const file = readdirSync(path).find((name) => /^licen[cs]e/i.test(name));
  if (!file) throw new Error(`${path} has no licence file`);
  return `# ${path.replace(/.*node_modules\//, "")}\n\n${readFileSync(join(path, file), "utf8").trim()}\n`;
});
writeFileSync(join(folder, "licenses.txt"), notices.join("\n\n"));

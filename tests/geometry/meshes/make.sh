#!/bin/sh
# Makes the meshes of this folder anew. Those that are kept here were written by Gmsh 4.8.4.
set -eu
cd "$(dirname "$0")"

mesh() {
  name=$1
  shift
  gmsh -v 1 "$@" -o "$name.msh"
}

for version in 22 41; do
  mesh "text-$version" -2 slab.geo -format "msh$version"
  mesh "binary-$version" -2 slab.geo -format "msh$version" -bin
  mesh "parametric-$version" -2 slab.geo -format "msh$version" -save_parametric
  mesh "all-$version" -2 slab.geo -format "msh$version" -save_all
  mesh "quadrangles-$version" -2 slab.geo -format "msh$version" -string 'Mesh.RecombineAll = 1;'
  mesh "partitioned-$version" -2 slab.geo -format "msh$version" -part 2
done
mesh second-order-41 -2 slab.geo -format msh41 -bin -order 2
mesh third-order-22 -2 slab.geo -format msh22 -order 3
mesh old-40 -2 slab.geo -format msh40
mesh no-surface -2 slab.geo -setnumber no_surfaces 1
mesh body -3 faults.geo -setnumber fault 1
mesh tilted -2 faults.geo -setnumber fault 2
mesh unshared -2 faults.geo -setnumber fault 3
mesh overlapping -2 faults.geo -setnumber fault 4

/* What results ask of the outlines where the energy does not: a round region that hardly disturbs the field still has
 * an area and a loss, and a probe beside an electrode reads single boundary elements. Each sets a
 * map, which steers the refinement until its total is within the goal's tolerance. */
#pragma once

#include "solver/adapt/estimate.h"

/* Holds the square of each patch's area, which an eddy loss goes with, to goal->region_tolerance. */
fembem_status set_area_errors(const discrete_space *space, const adapt_goal *goal, error_map *errors,
                              fembem_error *err);

/* The flux is constant on each boundary element, which shows within about its length of it. So an electrode's edges
 * become shorter than their distance from any probe, down to a small part of the electrode's length. */
void set_probe_errors(const discrete_space *space, const adapt_goal *goal, error_map *errors);

/* A probe where the field is weak lies among large triangles, too large to recover its gradient from. So each counts
 * with (its area / ρ²)², where ρ is its distance from a probe, and at least a twentieth of its patch's width. */
fembem_status set_stencil_errors(const discrete_space *space, const adapt_goal *goal, error_map *errors,
                                 fembem_error *err);

/* The same around each particle (post/force/particle.h) and probed hole, with ρ at least its radius. */
fembem_status set_particle_errors(const discrete_space *space, const adapt_goal *goal, error_map *errors,
                                  fembem_error *err);

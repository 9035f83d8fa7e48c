/* The constants of the vacuum, from CODATA 2018. */
#pragma once

#define VACUUM_PERMITTIVITY 8.8541878128e-12 /* F/m */
#define VACUUM_PERMEABILITY 1.25663706212e-6 /* H/m */

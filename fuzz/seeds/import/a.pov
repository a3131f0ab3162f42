#include "colors.inc" /* julia_fractal { /* nested */ } */
#declare N = 2*(2 + 2); #declare Name = "julia_fractal {";
#declare Shape = julia_fractal { <-.2, 0.6, 2e-1, 0> hypercomplex precision 15 max_iteration N slice <0, 0, 0, 2>, 0.25
    pigment { color rgb <1, 0, 0> } scale 2 }
union { object { Shape translate z*3 } sphere { 0, 1 } rotate 90*y }
camera { location <0, 0, -5> look_at 0 }
light_source { <1, 2, 3> color rgb 1 } background { rgb 0.5 } camera { orthographic angle 40 right x up y sky z direction z }

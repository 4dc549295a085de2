/* The C interface between Whorl and a bearing plugin.
 *
 * A plugin is a shared library named TYPE.so that exports `whorl_plugin`. Every struct starts with its size and only
 * ever grows at its end, so a plugin built against this header works with every later Whorl. Set `size` to sizeof,
 * and leave what you do not use zero. No exception may leave a callback.
 *
 * Everything is in SI units, with speeds and frequencies in rad/s and temperatures in K. The six motions are
 * x y z rx ry rz of the bearing's body relative to its other end; z is the axis, and positive spin takes x to y.
 * Matrices are stored row by row. Near a state, the force on the body is  force - K dq - C dq' - M dq''.
 */
#ifndef WHORL_PLUGIN_H
#define WHORL_PLUGIN_H

#include <stddef.h>

#ifdef __cplusplus
extern "C" {
#endif

/* Rises only if the interface ever changes other than by growing. */
#define WHORL_ABI_VERSION 1

/* What a callback returns. Before WHORL_FAILED, give the cause through WhorlHost.error. */
enum {
  WHORL_OK = 0,
  WHORL_FAILED = 1,
  WHORL_CONTACT = 2 /* the state closes the gap: a finding, not a fault */
};

/* Kinds of parameter. */
enum {
  WHORL_NUMBER = 0,
  WHORL_INTEGER = 1,
  WHORL_LIST = 2,     /* one number or many; nested lists arrive flattened, row by row */
  WHORL_CHOICE = 3,   /* one word of `choices` */
  WHORL_FLAG = 4,     /* true or false, which arrive as 1 or 0 */
  WHORL_MATERIAL = 5, /* the name of one of the case's materials */
  WHORL_CSV_FILE = 6  /* a file that Whorl reads; its columns arrive as the WHORL_LIST parameters that they name */
};

/* Flags of a parameter. */
enum { WHORL_REQUIRED = 1, WHORL_ABOVE = 2, WHORL_AT_LEAST = 4, WHORL_BELOW = 8, WHORL_AT_MOST = 16 };

typedef struct WhorlParameter {
  size_t size;
  const char* name;
  int kind;
  int flags;
  const char* unit; /* the SI unit that values arrive in, such as "N/m"; "" for plain numbers */
  const char* help;
  const char* fallback; /* the default, as a user would write it: "15 deg"; null for none */
  double minimum;       /* with WHORL_ABOVE or WHORL_AT_LEAST */
  double maximum;       /* with WHORL_BELOW or WHORL_AT_MOST */
  const char* choices;  /* words parted by spaces */
} WhorlParameter;

/* A property that the case leaves out is NaN. */
typedef struct WhorlMaterial {
  size_t size;
  double density;
  double youngs_modulus;
  double poisson_ratio;
  double thermal_expansion;
  double conductivity;
  double specific_heat;
} WhorlMaterial;

/* A parameter that the case gives or that has a default. It is valid only during `create`. */
typedef struct WhorlValue {
  size_t size;
  const char* name;
  int given; /* 0 if this is the default */
  const double* numbers;
  size_t count;
  const char* text;
  const WhorlMaterial* material;
} WhorlValue;

/* Values on a grid of rows x columns points, of which each row runs around the axis. Fields of the same `surface`
 * share its points. */
typedef struct WhorlField {
  size_t size;
  const char* surface;
  const char* name; /* ends in its unit: "pressure_pa" */
  size_t rows;
  size_t columns;
  const double* points; /* x y z of each, from the bearing's centre */
  const double* values;
} WhorlField;

#define WHORL_DANGER "danger: "
#define WHORL_NOTE "note: "

/* How a plugin speaks to Whorl, during the call that it is passed to. Whorl copies what it is given. */
typedef struct WhorlHost {
  size_t size;
  void* context;
  /* `key` is the parameter to blame, or null. */
  void (*error)(void* context, const char* key, const char* text);
  /* Of the warnings that share a topic, an analysis shows the first. A topic that starts with WHORL_DANGER or
   * WHORL_NOTE has that severity. */
  void (*warning)(void* context, const char* topic, const char* text);
  /* These two are for `report`. A name ends in its unit: "heat_w". */
  void (*output)(void* context, const char* name, const double* values, size_t count, int is_list);
  void (*field)(void* context, const WhorlField* field);
  /* For `create`: something that the user should know, but that is no fault, such as a size that was inferred. An
   * earlier Whorl lacks it, so check `size` first. */
  void (*note)(void* context, const char* text);
} WhorlHost;

typedef struct WhorlState {
  size_t size;
  double time;
  double angle; /* of the shaft */
  double speed; /* spin of the body relative to the other end */
  double displacement[6];
  double velocity[6];
  const double* temperatures; /* one for each thermal node; null where no temperatures are solved for */
  size_t temperature_count;
  const double* inner; /* the inner state; null asks for the steady state at this motion */
  size_t inner_count;
  /* How much spin and heat have widened the radial gap between the two seats. An earlier Whorl lacks it, so check
   * `size` first. */
  double gap_growth;
} WhorlState;

/* What `evaluate` must fill beside the force. It may fill more. */
enum { WHORL_WANT_STIFFNESS = 1, WHORL_WANT_DAMPING = 2 /* and mass */ };

/* Arrives zeroed. The tangents are those for slow motion. */
typedef struct WhorlResponse {
  size_t size;
  int wanted;
  double force[6];
  double stiffness[36];
  double damping[36];
  double mass[36];
  double least_gap; /* between the surfaces, for `transient` to follow; 0 where there is none */
  /* A further stiffness in each motion that only a steady displacement meets, as from a controller's integrator. It is
   * in the steady force and in Z(0), but not in `stiffness`. An earlier Whorl lacks it, so check `size` first. */
  double integral_stiffness[6];
} WhorlResponse;

/* Arrives zeroed. */
typedef struct WhorlProperties {
  size_t size;
  /* The footprint, over which a solid's motion is averaged: a journal's width, or a thrust annulus. */
  double width;
  double inner_diameter;
  double outer_diameter;
  size_t inner_count;
  size_t thermal_node_count;
  /* The diameters that the shaft and the housing must have at the bearing; 0 where they are not known. An earlier Whorl
   * lacks them, so check `size` first. */
  double shaft_seat_diameter;
  double housing_seat_diameter;
  /* An earlier Whorl lacks these two as well. The first is 1 if this bearing has no need of its type's `impedance`. */
  int has_constant_coefficients;
  /* With `sensor_at`, a state has the motion at the sensor. This part of the stiffness in each motion acts on that at
   * the bearing itself, as a magnet's pull does, and Whorl makes up the difference. */
  double local_stiffness[6];
} WhorlProperties;

/* What a thermal node touches. */
enum { WHORL_TOUCHES_NOTHING = 0, WHORL_TOUCHES_BODY = 1, WHORL_TOUCHES_OTHER_END = 2 };

typedef struct WhorlThermalNode {
  size_t size;
  char name[32];
  double heat_capacity; /* J/K */
  int touches;
  double heat;                /* W generated in the node */
  double contact_conductance; /* W/K to what it touches; infinite if it is at the same temperature */
  double coolant_conductance; /* W/K to the bearing's own coolant */
  double coolant_temperature;
} WhorlThermalNode;

/* `self` is what `create` made. Whorl calls one instance from one thread at a time. An instance may keep its last
 * solution as a warm start, but its answers must depend on the state alone. */
typedef struct WhorlPlugin {
  int abi_version;
  size_t size;
  const char* type;
  const char* help;
  const WhorlParameter* const* parameters;
  size_t parameter_count;

  int (*create)(const WhorlValue* const* values, size_t count, const WhorlHost* host, void** self);
  void (*destroy)(void* self);
  int (*evaluate)(void* self, const WhorlState* state, WhorlResponse* response, const WhorlHost* host);

  /* All that follow may be null. */

  /* Z(s): a small motion dq exp(s t) about the steady state changes the force by -Z dq exp(s t). s is complex, and
   * independent of the spin. Without it, Z = K + s C + s^2 M. */
  int (*impedance)(void* self, const WhorlState* state, double s_real, double s_imag, double z_real[36],
                   double z_imag[36], const WhorlHost* host);
  /* Gives outputs, fields and warnings for a state that Whorl has settled on. */
  int (*report)(void* self, const WhorlState* state, const WhorlHost* host);
  void (*properties)(void* self, WhorlProperties* properties);

  /* Inner state, for time stepping: its steady value, and its rate at `state->inner`. */
  int (*steady_inner)(void* self, const WhorlState* state, double* inner, const WhorlHost* host);
  int (*inner_rate)(void* self, const WhorlState* state, double* rate, const WhorlHost* host);
  /* An implicit step to `state`: solves inner = known + weight * rate(inner, state), and gives the force with tangents
   * that include the inner state's response. `finish_step` then says whether the step stands. */
  int (*try_step)(void* self, const WhorlState* state, const double* known, double weight, double* inner,
                  WhorlResponse* response, const WhorlHost* host);
  void (*finish_step)(void* self, int accepted);

  /* Fills each of the n thermal nodes, and the n x n conductances between them (W/K, symmetric, zero diagonal). */
  int (*thermal)(void* self, const WhorlState* state, WhorlThermalNode* const* nodes, double* conductances,
                 const WhorlHost* host);
} WhorlPlugin;

__attribute__((visibility("default"))) const WhorlPlugin* whorl_plugin(void);

#ifdef __cplusplus
}
#endif

#endif

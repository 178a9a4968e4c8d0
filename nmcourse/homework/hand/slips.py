"""The mistakes that we can name. A chain says what each would give; the advice gives no number."""

from nmcourse.homework.hand.chain import Slip

# Any method
NOT_NEGATED = Slip(
    "a maximum not negated", "The method minimises, so work with −f from the first line on."
)
TEST_REVERSED = Slip(
    "the stopping test read backwards", "The method stops when the measure is small."
)

# Gradient method
UPHILL = Slip("a step along +∇f", "The gradient points uphill, so the direction is its opposite.")
NORMALISED = Slip("a normalised direction", "The lecture does not divide the direction by ‖∇f‖.")
NO_CROSS_TERM = Slip("the x₁x₂ term left out", "It belongs in both partial derivatives.")
NO_ROOT = Slip("a length without its square root", "Add the squares, then take the root.")
NO_TWO = Slip("the 2 lost from g′", "Differentiate the squared term again before you solve g′ = 0.")
SOFT_AXIS = Slip(
    "the limit taken from the flatter axis", "The step must be safe along both axes at once."
)

# Simplex methods
UNSORTED = Slip("the simplex left unsorted", "Order the vertices from lowest f to highest.")
WORST_FIRST = Slip("the simplex sorted worst first", "The vertex with the lowest f comes first.")
WORST_IN_CENTROID = Slip(
    "the worst vertex included in the centroid", "Average the other vertices only."
)
EXTRA_LEFT_OUT = Slip(
    "the extra vertex left out of the centroid", "Every vertex but the worst counts."
)
WRONG_WAY = Slip(
    "a reflection in the wrong direction",
    "Start at the centroid and go away from the worst vertex.",
)
FROM_REFLECTED = Slip(
    "an expansion measured from the reflected point", "Measure it from the centroid."
)
PRINTED_EXPANSION = Slip(
    "the expansion as misprinted", "The weights of the two points must add up to 1."
)
SWAPPED = Slip(
    "inside and outside contraction swapped",
    "Contract towards whichever is better, the reflected point or the worst vertex.",
)
OTHER_RULES = Slip(
    "another lecture's acceptance rule",
    "Look up which value the point has to beat under the rules that this task names.",
)
OTHER_FORMULAS = Slip(
    "another lecture's formula", "COPPE measures every point along x_C − x_W, whatever α is."
)
SECOND_BEST = Slip(
    "the second best vertex taken for the second worst", "They differ once there are four vertices."
)
SHRINK_ONE = Slip("a shrink of the worst vertex alone", "Every vertex but the best one moves.")
NO_DIVISION = Slip("no division by max(1, ‖X₁‖)", "The size is relative to the best vertex.")
NO_FLOOR = Slip("division by ‖X₁‖ below 1", "The divisor is never less than 1.")
OTHER_SIZE = Slip(
    "another lecture's size", "Look up which distances this lecture's stopping test measures."
)
FLIPPED_BACK = Slip(
    "the newest vertex reflected straight back", "That only undoes the last move: take the next."
)

# Hooke-Jeeves and Rosenbrock
NO_MINUS = Slip("−λ never tried", "When +λ gives no gain, try the other side before you give up.")
FROM_ORIGIN = Slip(
    "each axis searched from the same old point", "Each axis starts where the last one ended."
)
PATTERN_ORIGIN = Slip(
    "a pattern move from the wrong point",
    "The move to repeat runs from the old base to the point just found.",
)
NOT_REVERSED = Slip(
    "a failed step not reversed", "A failure changes the sign as well as the length."
)
LAST_STEPS = Slip(
    "the step lengths taken for the moves", "Add up the steps that succeeded along each axis."
)
SUM_FROM_FIRST = Slip("the sums taken from the wrong end", "vᵢ adds the moves from axis i onwards.")
NOT_UNIT = Slip("a vector not scaled to length 1", "Each new axis is divided by its own length.")

# Line searches
NOT_DOUBLED = Slip(
    "the step not doubled", "Each step is twice the last, from where that one ended."
)
THIRDS = Slip("thirds in place of the golden section", "The points lie at 0.382 and 0.618.")
WRONG_SIDE = Slip("the wrong part kept", "The lowest point so far must stay inside.")
VERTEX_SIGN = Slip(
    "the parabola's vertex on the wrong side", "It lies towards the lower of the two outer values."
)
FORWARD_ONLY = Slip("no search backwards", "The minimum may lie at a negative t.")
LAST_LEG = Slip("the last leg taken for the total move", "Measure from where the iteration began.")
WRONG_DROPPED = Slip("the wrong direction dropped", "The basic method drops the oldest one.")

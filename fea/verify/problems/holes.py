"""A hole in a plate and a cavity in a bar, so far from the edges that the infinite body's answer holds."""

from dataclasses import dataclass

from fea.case.schema import Case, Load, Material, Model, Quantity, Study
from fea.verify.problems.problem import STEEL, Problem, label, rigid_body_support
from fea.verify.problems.solids import difference, ellipse, faces_at, kernel, prism
from geometries import Length, Part, Shape


@dataclass(frozen=True, kw_only=True)
class HoledPlate(Part):
    """A square plate round an elliptical hole, which is given by its semi-axes."""

    across: Length
    along: Length
    half_width: Length

    def build(self) -> Shape:
        """The body `plate`, with the faces `hole` and `pulled`, its two sides normal to y."""
        half = self.half_width
        square = kernel().addRectangle(-half, -half, 0, 2 * half, 2 * half)
        plate = prism(difference(2, square, ellipse(self.across, self.along)), half)
        faces = {
            "hole": faces_at(plate, (self.across, 0, half / 2)),
            "pulled": faces_at(plate, (0, half, half / 2), (0, -half, half / 2)),
        }
        return Shape({"plate": [plate]}, faces)


@dataclass(frozen=True, kw_only=True)
class BarWithCavity(Part):
    """A round bar as long as it is thick, round a spherical cavity."""

    cavity: Length
    radius: Length

    def build(self) -> Shape:
        """The body `bar`, with the faces `cavity` and `pulled`, its two ends."""
        radius, occ = self.radius, kernel()
        solid = occ.addCylinder(0, 0, -radius, 0, 0, 2 * radius, radius)
        bar = difference(3, solid, occ.addSphere(0, 0, 0, self.cavity))
        faces = {
            "cavity": faces_at(bar, (0, self.cavity, 0)),
            "pulled": faces_at(bar, (0, 0, radius), (0, 0, -radius)),
        }
        return Shape({"bar": [bar]}, faces)


def hole(
    model: Model = "plane_stress",
    across: float = 5.0,
    along: float = 5.0,
    stress: float = 100.0,
    far: float = 150.0,
    material: Material = STEEL,
) -> Problem:
    """Kirsch's circle or Inglis's ellipse, by its semi-axes across and along the pull. Plane models only.

    The edges are `far` semi-axes away. In an annulus they add 1.7/far² to the peak and 3/far² to the
    compression (Michell's solution), and a square's edges lie further out.
    """
    case = Case(
        part=HoledPlate(across=across, along=along, half_width=far * max(across, along)),
        materials=(material,),
        supports=(rigid_body_support("pulled"),),
        loads=(Load(type="pressure", on=("pulled",), value=-stress),),
        quantities=(
            Quantity(name="peak", field="principal_1", on=("hole",)),
            Quantity(name="compression", field="stress_xx", on=("hole",), take="min"),
        ),
        study=Study(model=model),
    )
    title = "Kirsch hole" if across == along else f"Elliptical hole {across / along:.3g}:1"
    exact = {"peak": stress * (1 + 2 * across / along), "compression": -stress}
    return Problem(label(title, model), case, exact, known_to=5 / far**2)


def cavity(
    model: Model = "axisymmetric",
    radius: float = 5.0,
    stress: float = 100.0,
    far: float = 40.0,
    material: Material = STEEL,
) -> Problem:
    """Southwell and Gough's cavity in tension. Its disturbance dies away as the cube of the distance."""
    poisson = material.poisson_ratio
    case = Case(
        part=BarWithCavity(cavity=radius, radius=far * radius),
        materials=(material,),
        supports=(rigid_body_support("pulled"),),
        loads=(Load(type="pressure", on=("pulled",), value=-stress),),
        quantities=(
            Quantity(name="equator", field="principal_1", on=("cavity",)),
            Quantity(name="pole", field="stress_xx", at=(0, 0, radius)),
        ),
        study=Study(model=model),
    )
    exact = {
        "equator": stress * (27 - 15 * poisson) / (14 - 10 * poisson),
        "pole": -stress * (3 + 15 * poisson) / (14 - 10 * poisson),
    }
    return Problem(label("Spherical cavity", model), case, exact, known_to=10 / far**3)

"""How near a set of trade-offs is proven to be to the best possible set."""

from pydantic import BaseModel, ConfigDict

from geodata.language.messages import tr

Plane = tuple[float, float, float, float]  # weights for the three costs, and a sum that no plan is below
Planes = tuple[tuple[Plane, ...] | None, ...]  # by area; None where its front is complete


class FrontProof(BaseModel):
    """`gap` is the share of the greatest possible hypervolume that may be missing. `planes` hold for any limits."""

    model_config = ConfigDict(frozen=True)

    gap: float
    within_limits: bool
    planes: Planes

    @property
    def explanation(self) -> str:
        share = (1 - self.gap) * 1000 // 1 / 1000  # rounded down
        if self.within_limits:
            return tr(
                "Take all the ways to tighten your three limits that any tour could still meet, with these areas and "
                "depots. It is proven that this plan has a tour for at least {share:.1%} of them.",
                share=share,
            )
        return tr(
            "Take all the ways to set the three limits that any tour could meet, with these areas and depots. It is "
            "proven that this plan has a tour for at least {share:.1%} of them.",
            share=share,
        )

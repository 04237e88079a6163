"""The guided lessons. Each sets the sandbox up and asks one question."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from typing import Any

from dashboard.views import lesson_scenes
from dashboard.views.sandbox import Trial
from dashboard.views.sandbox_scene import sandbox
from dashboard.views.scene import Scene


@dataclass(frozen=True, kw_only=True)
class Lesson:
    """`setup` holds what differs from the sandbox's defaults; `controls` names those on offer."""

    title: str
    text: str
    question: str = ""
    answer: str = ""
    setup: Mapping[str, Any]
    controls: tuple[str, ...]
    scene: Callable[[Trial], Scene]


LESSONS = {
    "sandbox": Lesson(
        title="Sandbox",
        text="A synthetic sweep of a material whose G(t) is known exactly. Add noise or narrow "
        "the range, and watch the error. The address bar always holds a link to what you see.",
        setup={},
        controls=("material", "noise", "per_decade", "lowest", "highest", "method", "seed"),
        scene=sandbox,
    ),
    "slopes": Lesson(
        title="How slopes build G(t)",
        text="Each interval of the sweep gives G(t) a share: the fall of η′ across it, times the "
        "mean of 2 sin(ωt)/(πt) over it. Here η′ falls in two steps, one for each Maxwell mode.",
        question="Which step builds G(t) at 1 s? Drag the time down to 10 ms: what changes?",
        answer="At 1 s only the slow step counts. Across the fast one ωt is large, so the sine "
        "oscillates and averages to zero: that mode has relaxed. At 10 ms both steps "
        "lie near or below ω = 1/t, and the fast one gives most of G(t).",
        setup={"material": "burgers", "noise": 0.0, "per_decade": 5, "method": "pchip"},
        controls=("time", "material", "per_decade", "noise"),
        scene=lesson_scenes.slopes,
    ),
    "tail": Lesson(
        title="Why the tail oscillates",
        text="The exact G(t) of one Maxwell mode falls for ever. The reconstruction follows it "
        "for a few seconds, then rings about zero. The threshold is the paper's estimate of the "
        "amplitude of that ringing.",
        question="Is the oscillation in the material, and is all above the threshold safe? "
        "Try new noise, and less of it.",
        answer="No to both. Each error in a slope adds a wave in time, and the waves are what is "
        "left once G(t) has gone: they change with the noise and shrink with it. The threshold "
        "comes from the first interval alone, and here the ringing exceeds it more than ten times. "
        "Trust nothing after the curve first meets it.",
        setup={"material": "maxwell", "highest": 2.0, "method": "pchip"},
        controls=("noise", "seed", "per_decade", "method"),
        scene=lesson_scenes.tail,
    ),
    "sparse": Lesson(
        title="PCHIP against the spline",
        text="The sum needs η* between the points. Here there are three exact points a decade, "
        "so each interval is twice as wide as the one before. Both curves pass through them all.",
        question="Which gives the better G(t)? Does that still hold at 5 points a decade?",
        answer="PCHIP, by a factor of more than ten. A spline hands its bend on from each interval "
        "to the next, wider one, where it overshoots; PCHIP stays between its neighbours. At 5 "
        "points a decade the overshoot has gone: the spline is better, and both are within 0.5 %.",
        setup={"noise": 0.0, "per_decade": 3, "method": "pchip"},
        controls=("per_decade", "noise", "material"),
        scene=lesson_scenes.sparse,
    ),
    "short": Lesson(
        title="Terminal regime not reached",
        text="This sweep of a melt stops on the plateau. The dashed curves are those of longer "
        "chains, which flow a hundred times later.",
        question="Can the sweep tell the two apart, or give η₀? How low must it go?",
        answer="No. Their G* differ by less than the noise, yet their η₀ differ about eighty "
        "times. G(t) is right up to 1/ω at the lowest frequency, and nothing is known after that. "
        "By 1 rad/s the two have parted; η₀ needs the terminal regime, at about 0.03 rad/s.",
        setup={"lowest": 2.0, "highest": 6.0},
        controls=("lowest", "noise", "method", "seed"),
        scene=lesson_scenes.short,
    ),
    "loop": Lesson(
        title="The closed loop",
        text="A real sample has no exact G(t) to compare with. But the same sum, run the other "
        "way, takes G(t) back to G′ and G″, and those can be compared with the sweep.",
        question="What is left in the residuals? Multiply G″ by 1.5, as a wrong calibration "
        "might: does the loop still close?",
        answer="Only the noise: the residuals scatter about zero and shrink with it. With G″ half "
        "as large again they grow twentyfold and follow a pattern, because G′ and G″ come from "
        "one G(t), and no G(t) fits that pair. An error that scales both alike would pass unseen.",
        setup={"material": "burgers", "noise": 1.0},
        controls=("loss_factor", "noise", "material", "method", "seed"),
        scene=lesson_scenes.loop,
    ),
    "superposition": Lesson(
        title="When superposition fails",
        text="A blend of two polymers, measured at five temperatures. The fast one has an "
        "activation energy of 50 kJ/mol. The slow one has its own, so the two move apart as the "
        "blend cools.",
        question="The loss moduli make one smooth curve. Where does the failure show? Bring the "
        "slow process down to 50 kJ/mol.",
        answer="In G′, and in the van Gurp–Palmen plot, where the isotherms fan out. No shift "
        "changes that plot, so none can join them. G(t) of such a master curve is that of no "
        "temperature, and at long times it is wrong by well over 50 %. At 50 kJ/mol "
        "both processes move together, the fan closes, and G(t) is right.",
        setup={"noise": 1.0, "per_decade": 5},
        controls=("slow_energy", "noise", "per_decade", "seed"),
        scene=lesson_scenes.superposition,
    ),
}

"""Every zero of a function of one unknown: walk its range, then close in on what the walk shows."""

from collections.abc import Callable, Iterator
from itertools import groupby, pairwise

import numpy as np
from scipy.optimize import brentq, minimize_scalar

from hxnet import quantities as q
from hxnet.studies.question.trials import SMOOTH, Trial, Trials

STRIDE = 0.7
"""In x: a factor of 2 in a size, which resolves the peak of P against NTU."""


class _Failed(Exception):
    """A trial inside a bracket has no value."""


class Line:
    """`height` is a scaled miss. What is within the noise of zero counts as zero."""

    def __init__(self, trials: Trials, height: Callable[[Trial], float]) -> None:
        self.trials, self.height = trials, height
        self.unknown = trials.unknowns[0]
        self.limits: list[int] = []
        """The ways in which the height only tends to zero."""
        self.plateaus: list[tuple[Trial, Trial]] = []
        """Stretches over which it is zero throughout."""

    @property
    def samples(self) -> list[Trial]:
        return sorted(self.trials.made.values(), key=lambda trial: trial.x[0])

    def sign(self, trial: Trial) -> int | None:
        if not trial.ok:
            return None
        height = self.height(trial)
        return 0 if abs(height) <= self.trials.precision.noise else 1 if height > 0 else -1

    def _crossed(self) -> bool:
        return any({self.sign(a), self.sign(b)} == {1, -1} for a, b in pairwise(self._signed()))

    def _signed(self) -> list[Trial]:
        return [trial for trial in self.samples if self.sign(trial) != 0]

    def zeros(self) -> list[Trial]:
        """In rising order."""
        self._walk()
        self._edges()
        self._dips()
        runs = [(sign, list(run)) for sign, run in groupby(self.samples, self.sign)]
        found: list[Trial] = []
        for i, (sign, run) in enumerate(runs):
            before, after = (
                runs[i - 1][1][-1] if i else None,
                runs[i + 1][1][0] if i + 1 < len(runs) else None,
            )
            if sign == 0:
                found += self._flat(run, before, after)
            elif sign and after and self.sign(after) == -sign:
                found += self._between(run[-1], after)
        return found

    def _steps(self, way: int) -> Iterator[float]:
        (low, high), x = self.unknown.ends, self.unknown.centre
        end = high if way > 0 else low
        while x != end:
            stride = min(max(STRIDE, abs(x - self.unknown.centre) / 4), (high - low) / 10)
            x = end if abs(end - x) < 1.3 * stride else x + way * stride
            yield x

    def _walk(self) -> None:
        """Outward both ways. It goes on past a zero, for a second one, as far as that is plausible."""
        at, centre = self.trials.at, self.unknown.centre
        ways = {way: (self._steps(way), [at(centre)]) for way in (-1, 1)}
        while ways:
            for way, (steps, walked) in list(ways.items()):
                x = next(steps, None)
                if x is None or self._far_enough(way, x, walked):
                    del ways[way]
                else:
                    walked.append(at(x))
        if (
            not self._crossed()
            or min(t.x[0] for t in self.samples) < self.unknown.first < self.samples[-1].x[0]
        ):
            at(self.unknown.first)

    def _far_enough(self, way: int, x: float, walked: list[Trial]) -> bool:
        distance, last = abs(x - self.unknown.centre), walked[-3:]
        if self.unknown.is_size and way < 0:
            return False
        if self._crossed():
            reach = 10 if self.trials.precision is SMOOTH or self.unknown.kind == q.TEMPERATURE else 3.6
            if not self.unknown.is_size:
                reach = max(reach, 1.5 * way * (self.unknown.first - self.unknown.centre))
            if distance > reach or not self.trials.patient():
                return True
        if not any(trial.ok for trial in last):
            return len(last) == 3 and any(trial.ok for trial in walked)
        if distance < 7 or self.unknown.closed(way) or not all(trial.ok for trial in last):
            return False
        return bool(np.ptp([self.height(trial) for trial in last]) <= self.trials.precision.noise)

    def _edges(self) -> None:
        """A zero may lie between the last point that can be rated and the first that cannot."""
        for pair in list(pairwise(self.samples)):
            if pair[0].ok == pair[1].ok:
                continue
            good, bad = pair if pair[0].ok else pair[::-1]
            smooth = self.trials.precision is SMOOTH
            for halving in range(40 if smooth else 18):
                if (self._crossed() and halving >= 4 * smooth) or (halving > 3 and not self.trials.patient()):
                    break
                middle = self.trials.at((good.x + bad.x) / 2)
                good, bad = (middle, bad) if middle.ok else (good, middle)

    def _dips(self) -> None:
        """Two zeros may lie between samples of one sign, on either side of a peak."""
        samples, noise = self.samples, self.trials.precision.noise
        for i, trial in enumerate(samples):
            near, sign = samples[max(i - 1, 0) : i + 2], self.sign(trial)
            if not sign or any(self.sign(other) != sign for other in near):
                continue
            heights = [abs(self.height(other)) for other in near]
            least, depth = abs(self.height(trial)), max(heights) - abs(self.height(trial))
            if least > min(heights) or depth < 100 * noise or (self._crossed() and least > 2 * depth):
                continue
            if len(near) == 2:
                # At an end, only a slope that leads inward can hide a peak.
                inward = self.trials.at(trial.x + 0.01 * (near[0].x + near[1].x - 2 * trial.x))
                if not inward.ok or sign * self.height(inward) >= least:
                    continue

            def lowered(x: float, sign: int = sign, worst: float = max(heights)) -> float:
                trial = self.trials.at(x)
                return sign * self.height(trial) if trial.ok else worst

            bounds = near[0].x[0], near[-1].x[0]
            minimize_scalar(lowered, bounds=bounds, options={"xatol": self.trials.precision.step})

    def _between(self, one: Trial, other: Trial, level: float = 0.0) -> list[Trial]:
        """Where the height passes `level`. Nothing if it jumps past it."""
        precision = self.trials.precision

        def above(x: float) -> float:
            if not (trial := self.trials.at(x)).ok:
                raise _Failed
            height = self.height(trial) - level
            return 0.0 if abs(height) < precision.noise * 1e-3 else height

        try:
            found = self.trials.at(brentq(above, one.x[0], other.x[0], xtol=1e-30, rtol=1e-14, disp=False))
        except _Failed:
            return self._around_failures(one, other, level)
        return [found] if abs(self.height(found) - level) <= 5 * precision.met else []

    def _around_failures(self, one: Trial, other: Trial, level: float) -> list[Trial]:
        """Bisection that steps aside where the network cannot be rated."""
        for _ in range(50):
            inside = (
                self.trials.at(one.x + share * (other.x - one.x)) for share in (0.5, 0.2, 0.8, 0.03, 0.97)
            )
            middle = next((trial for trial in inside if trial.ok), None)
            if middle is None:
                break
            if abs(self.height(middle) - level) <= self.trials.precision.noise:
                return [middle]
            same = (self.height(middle) > level) == (self.height(one) > level)
            one, other = (middle, other) if same else (one, middle)
        return []

    def _flat(self, run: list[Trial], before: Trial | None, after: Trial | None) -> list[Trial]:
        """Samples at zero are one root, a limit that is only approached, or a plateau."""
        outer = {-1: before, 1: after}
        ends = [way for way, trial in outer.items() if trial is None or not trial.ok]
        unbounded = [way for way in ends if outer[way] is None and not self.unknown.closed(way)]
        if run[-1].x[0] - run[0].x[0] < 0.01 and not unbounded:
            if before and after and {self.sign(before), self.sign(after)} == {1, -1}:
                return self._between(before, after)
            return [run[0] if before is None else run[-1] if after is None else run[len(run) // 2]]
        rims = {-1: run[0], 1: run[-1]}
        for way in set(outer) - set(ends):
            outside = outer[way]
            assert outside
            rim = self._rim(rims[way], outside)
            if rim is None and -way in ends:
                self.limits.append(-way)
                return []
            rims[way] = rim or rims[way]
        self.plateaus.append((rims[-1], rims[1]))
        return [rims[1] if ends == [-1] else rims[-1]]

    def _rim(self, inside: Trial, outside: Trial) -> Trial | None:
        """Where the height leaves zero. None if it does so as gradually as an asymptote."""
        for _ in range(45):
            middle = self.trials.at((inside.x + outside.x) / 2)
            inside, outside = (middle, outside) if self.sign(middle) == 0 else (inside, middle)
            if abs(inside.x[0] - outside.x[0]) < 10 * self.trials.precision.noise:
                break
        beyond = self.trials.at(outside.x + 0.01 * np.sign(outside.x - inside.x))
        return (
            inside if not beyond.ok or abs(self.height(beyond)) > 30 * self.trials.precision.noise else None
        )

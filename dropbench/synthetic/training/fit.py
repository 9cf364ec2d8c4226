"""Fit the network's weights to drawn scenes, and store them for the locator."""

import time
from pathlib import Path

import numpy as np
import torch
from torch.nn import functional

from dropbench.imaging.locator.network import LOOK, prepared
from dropbench.synthetic.training.model import Locator
from dropbench.synthetic.training.truth import Example

_BATCH = 24
_WARM_UP, _COOL_DOWN = 0.02, 0.6  # shares of the steps in which the rate rises, and falls to zero
_RATE, _FILTER_RATE = 4e-3, 0.02  # for Adam, and for the orthogonal steps of the filters
_MOMENTUM, _DECAY = 0.9, 0.02
_REPORT_EVERY = 500


def train(examples: list[Example], steps: int, seed: int, output: Path) -> None:
    """The weights so far are stored at every report."""
    torch.manual_seed(seed)
    random = np.random.default_rng(seed)
    model = Locator().to(memory_format=torch.channels_last)
    filters = [each for each in model.parameters() if each.shape[2:] == (3, 3)]
    adam = torch.optim.Adam([each for each in model.parameters() if each.shape[2:] != (3, 3)])
    momenta = [torch.zeros_like(each) for each in filters]
    started, recent = time.perf_counter(), []
    for step in range(1, steps + 1):
        pace = min(step / steps / _WARM_UP, 1, (1 - (step - 1) / steps) / _COOL_DOWN)
        chosen = [examples[i] for i in random.integers(len(examples), size=_BATCH)]
        pictures, maps, kinds = _batch(chosen, random)
        losses = _losses(model(pictures), maps, kinds)
        model.zero_grad()
        losses.sum().backward()
        adam.param_groups[0]["lr"] = _RATE * pace
        adam.step()
        for weights, momentum in zip(filters, momenta, strict=True):
            _orthogonal_step(weights, momentum, _FILTER_RATE * pace)
        recent.append(losses.detach().numpy())
        if step % _REPORT_EVERY == 0 or step == steps:
            minutes, means = (time.perf_counter() - started) / 60, np.mean(recent, axis=0).round(3)
            print(
                f"step {step}, {minutes:.1f} min; drop, needle, contacts, kind: {means}", flush=True
            )
            recent.clear()
            _store(model, output)


def _batch(examples: list[Example], random: np.random.Generator) -> list[torch.Tensor]:
    """Each is mirrored or not, with its colours in any order, so that none is learnt by heart."""
    rows = []
    for picture, seen, maps, kinds in examples:
        picture = picture[..., random.permutation(3)]
        if random.random() < 0.5:
            picture, seen, kinds = picture[:, ::-1], seen[:, ::-1], kinds[:, ::-1]
            maps = maps[[0, 1, 3, 2], :, ::-1]
        levels = np.ascontiguousarray(picture, np.float32) / 255
        rows.append((prepared(levels, np.ascontiguousarray(seen)), maps, kinds))
    pictures, maps, kinds = (torch.from_numpy(np.array(each)) for each in zip(*rows, strict=True))
    return [pictures.contiguous(memory_format=torch.channels_last), maps / 255, kinds.long()]


def _losses(scores: torch.Tensor, maps: torch.Tensor, kinds: torch.Tensor) -> torch.Tensor:
    scores = functional.pixel_shuffle(scores, 2).contiguous()
    drop, needle = (_mask_loss(scores[:, i], maps[:, i]) for i in (0, 1))
    # Each side's contact points share one unit of probability, which learns faster than a mask.
    contacts = -(_shares(maps[:, 2:]) * scores[:, 2:4].flatten(2).log_softmax(2)).sum(2).mean()
    wrong_kind = functional.cross_entropy(scores[:, 4:], kinds, reduction="none")
    kind = (_shares(maps[:, :1]) * wrong_kind[:, None].flatten(2)).sum(2).mean()
    return torch.stack([2 * drop, 0.5 * needle, 0.4 * contacts, 0.5 * kind])


def _shares(maps: torch.Tensor) -> torch.Tensor:
    cells = maps.flatten(2)
    return cells / (cells.sum(2, keepdim=True) + 1e-3)


def _mask_loss(scores: torch.Tensor, truth: torch.Tensor) -> torch.Tensor:
    """Cross-entropy, and one less the overlap, for which a tiny drop counts as a large one does."""
    mask, cells = scores.sigmoid(), (1, 2)
    overlap = (2 * (mask * truth).sum(cells) + 2) / ((mask**2 + truth**2).sum(cells) + 2)
    return 4 * functional.binary_cross_entropy_with_logits(scores, truth) + 1 - overlap.mean()


@torch.no_grad()
def _orthogonal_step(weights: torch.Tensor, momentum: torch.Tensor, rate: float) -> None:
    """Muon (Jordan et al., 2024): go equally far in every direction that the gradient has.

    PyTorch's own takes no filters, and works in bfloat16, which is slow on most processors.
    """
    momentum.mul_(_MOMENTUM).add_(weights.grad)
    step = (weights.grad + _MOMENTUM * momentum).reshape(len(weights), -1)
    step = step / (step.norm() + 1e-7)
    for _ in range(5):  # Newton-Schulz, which brings each singular value near 1
        square = step @ step.T
        step = 3.4445 * step + (2.0315 * square @ square - 4.775 * square) @ step
    weights.mul_(1 - rate * _DECAY).sub_(rate * step.view(weights.shape))


def _store(model: Locator, output: Path) -> None:
    any_size = {2: "height", 3: "width"}
    torch.onnx.export(
        model.eval(),
        (torch.zeros(1, 4, LOOK, LOOK),),
        output,
        input_names=["picture"],
        dynamic_axes={"picture": any_size},
        opset_version=13,
        dynamo=False,  # the newer exporter stores the paths of the source files
    )
    model.train()

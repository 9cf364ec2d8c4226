"""Train the locator: python -m dropbench.synthetic.training"""

import argparse
import multiprocessing
from functools import partial
from pathlib import Path

import cv2

from dropbench.imaging.locator.network import WEIGHTS
from dropbench.synthetic.training.scenes import example


def main() -> None:
    parser = argparse.ArgumentParser(description="Train the locator on drawn scenes.")
    parser.add_argument("--scenes", type=int, default=70_000, help="each takes 90 kB of memory")
    parser.add_argument("--steps", type=int, default=17_500)
    parser.add_argument("--seed", type=int, default=0)
    parser.add_argument("--output", type=Path, default=WEIGHTS)
    given = parser.parse_args()
    with multiprocessing.Pool(initializer=cv2.setNumThreads, initargs=(1,)) as pool:
        examples = pool.map(partial(example, given.seed), range(given.scenes), chunksize=200)

    from dropbench.synthetic.training.fit import train  # the pool's workers need no PyTorch

    train(examples, given.steps, given.seed, given.output)


if __name__ == "__main__":
    main()

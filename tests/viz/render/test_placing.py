from itertools import combinations

import numpy as np

from fea.viz.render.placing import place_labels


def test_crowded_labels_stay_apart_and_in_the_frame():
    anchors = np.random.default_rng(1).normal([1200, 400], 25, (10, 2))
    boxes = place_labels(anchors, np.tile([220.0, 34], (10, 1)), (0, 0, 1280, 800), anchors)
    assert (boxes >= 0).all()
    assert (boxes[:, 2:] <= [1280, 800]).all()
    for a, b in combinations(boxes, 2):
        assert (np.minimum(a[2:], b[2:]) <= np.maximum(a[:2], b[:2])).any()

import numpy as np

FS = 250


def test_the_trace_comes_by_itself_only_where_a_lead_is_noisy(user, write_record):
    user.open(write_record("calm", duration_s=20)[0])
    leads = user.view.leads
    user.wait_until(lambda: leads.heart)
    assert leads.lanes_box == leads.paper
    user.press("H")
    assert leads.lanes_box.top() > leads.paper.top()
    user.workspace.heart.choose("when noisy")
    user.open(write_record("moving", seed=1, duration_s=20, leads=5, motion=1.0)[0])
    user.wait_until(lambda: leads.lanes_box.top() > leads.paper.top())


def test_working_blind_keeps_the_trace_and_a_new_beat_snaps_to_it(user, write_record):
    path, truth = write_record(seed=1, duration_s=20, leads=5, motion=1.0)
    user.workspace.desk.set_blind(True)
    user.open(path)
    leads = user.view.leads
    user.wait_until(lambda: leads.heart and user.workspace.heart.shown)
    before, wanted = leads.heart.signal.copy(), truth.beats.between(FS, 9 * FS).samples
    for sample in wanted:
        user.double_click(leads, user.point(leads, sample / FS + 0.05))
    np.testing.assert_allclose(user.workspace.desk.editor.beats().confirmed.samples, wanted, atol=3)
    np.testing.assert_array_equal(leads.heart.signal, before)

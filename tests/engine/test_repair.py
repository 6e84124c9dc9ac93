"""A repair's way through delay, part, crew and work."""

import pytest

WORK = ("work starts", "work stops", "work resumes", "work ends")
OFFICE = 'days: [mon, tue, wed, thu, fri], from: "08:00", to: "16:00"'


def workshop(crew, *units, horizon=40):
    """State units a, b, c and so on as (life, repair, further keys), with one crew."""
    rows = ", ".join(
        f"{name}: {{life: fixed({life}), repair: fixed({repair}), crew: fitters, {''.join(keys)}}}"
        for name, (life, repair, *keys) in zip("abcd", units, strict=False)
    )
    return (
        f"{{horizon: {horizon}, crews: {{fitters: {{{crew}}}}}, components: {{{rows}}}, system: a}}"
    )


def first_repairs(result):
    return [result.times(unit.name, "work ends")[0] for unit in result.plan.units]


def test_a_unit_with_no_repair_stays_down(run):
    result = run("{horizon: 30, components: {a: {life: fixed(10)}}, system: a}")
    assert (result.spells("a"), result.why_down("a")) == ([(10, None)], {"no_repair": 20})


def test_without_a_crew_a_repairer_is_always_at_hand(run):
    model = (
        "{horizon: 15, components: {a: {count: 3, life: fixed(10), repair: fixed(2)}}, system: a.1}"
    )
    assert first_repairs(run(model)) == [12, 12, 12]


def test_a_crew_serves_in_order_of_request(run):
    result = run(workshop("size: 1", (23, 4), (22, 4), (21, 4)))
    assert first_repairs(result) == [33, 29, 25]
    assert result.crew() == (12, 3 + 6, 3)


def test_requests_of_one_instant_are_served_in_listed_order(run):
    assert first_repairs(run(workshop("size: 2", (20, 4), (20, 6), (20, 1)))) == [24, 26, 25]


def test_priority_1_goes_first_and_no_priority_last(run):
    units = (20, 5), (21, 1), (22, 1, "priority: 7"), (23, 1, "priority: 1")
    assert first_repairs(run(workshop("size: 1", *units))) == [25, 28, 27, 26]


def test_an_urgent_failure_of_the_same_instant_goes_first(run):
    assert first_repairs(run(workshop("size: 1", (20, 5), (20, 1, "priority: 1")))) == [26, 21]


def test_a_member_who_comes_free_sees_the_failures_of_that_instant(run):
    units = (20, 5), (21, 1), (25, 2, "priority: 1")
    assert first_repairs(run(workshop("size: 1", *units))) == [25, 28, 27]


@pytest.mark.parametrize("preempt", ["false", "true"])
def test_a_crew_of_nobody_repairs_nothing(run, preempt):
    result = run(workshop(f"size: 0, preempt: {preempt}", (10, 1, "priority: 1")))
    assert (result.log(*WORK), result.why_down("a")) == ([], {"crew": 30})


def test_an_interrupted_job_keeps_its_remaining_time(run):
    result = run(workshop("size: 1, preempt: true", (20, 5), (22, 4, "priority: 1")))
    assert result.log(*WORK) == [
        "20 a work starts repair",
        "22 a work stops repair",
        "22 b work starts repair",
        "26 b work ends repair",
        "26 a work resumes repair",
        "29 a work ends repair",
    ]
    assert result.why_down("a") == {"crew": 4, "work": 5}


def test_an_equally_urgent_job_does_not_interrupt(run):
    units = (20, 5, "priority: 1"), (22, 4, "priority: 1")
    assert first_repairs(run(workshop("size: 1, preempt: true", *units))) == [25, 29]


def test_an_interrupted_job_keeps_its_place(run):
    units = (21, 1), (20, 5), (22, 4, "priority: 1")
    assert first_repairs(run(workshop("size: 1, preempt: true", *units))) == [30, 29, 26]


@pytest.mark.parametrize(
    ("in_hand", "stopped"),
    [
        ([(20, 9, "priority: 3"), (21, 9, "priority: 2")], "a"),
        ([(21, 9), (20, 9)], "a"),
        ([(20, 9), (21, 9)], "b"),
        ([(20, 9), (20, 9)], "b"),
    ],
)
def test_the_least_urgent_job_is_interrupted_and_among_equals_the_latest(run, in_hand, stopped):
    result = run(workshop("size: 2, preempt: true", *in_hand, (22, 1, "priority: 1")))
    assert result.log("work stops") == [f"22 {stopped} work stops repair"]


def test_nobody_is_interrupted_while_a_member_is_free(run):
    result = run(workshop("size: 2, preempt: true", (20, 5), (22, 4, "priority: 1")))
    assert first_repairs(result) == [25, 26]


def test_a_job_that_ends_as_an_urgent_one_comes_is_not_interrupted(run):
    result = run(workshop("size: 1, preempt: true", (25, 4, "priority: 1"), (20, 5)))
    assert (result.log("work stops"), first_repairs(result)) == ([], [29, 25])


def test_a_delay_holds_no_crew_and_the_request_comes_after_it(run):
    result = run(workshop("size: 1", (20, 1, "delay: 3"), (21, 4), (22, 1)))
    assert first_repairs(result) == [27, 25, 26]
    assert result.why_down("a") == {"delay": 3, "crew": 3, "work": 1}


def test_work_waits_for_the_shift(run):
    result = run(workshop(f"size: 1, shift: {{{OFFICE}}}", (20, 2)))
    assert result.spells("a") == [(20, 34)]
    assert result.why_down("a") == {"off_shift": 12, "work": 2}


@pytest.mark.parametrize(("at_end", "end"), [("pause", 35), ("finish", 19)])
def test_work_in_hand_pauses_or_finishes_at_the_end_of_the_shift(run, at_end, end):
    result = run(workshop(f"size: 1, shift: {{{OFFICE}, at_end: {at_end}}}", (14, 5), horizon=35))
    assert (first_repairs(result), result.why_down("a")["work"]) == ([end], 5 + (end == 19) * 2)


def test_a_member_who_finishes_late_starts_nothing_more(run):
    result = run(workshop(f"size: 1, shift: {{{OFFICE}, at_end: finish}}", (14, 5), (15, 1)))
    assert result.why_down("b") == {"crew": 1, "off_shift": 16, "work": 1}


def test_work_pauses_over_the_weekend(run):
    result = run(workshop(f"size: 1, shift: {{{OFFICE}}}", (4 * 24 + 15, 3), horizon=200))
    assert result.spells("a") == [(111, 168 + 10)]


def test_work_that_ends_with_the_shift_is_done(run):
    assert first_repairs(run(workshop(f"size: 1, shift: {{{OFFICE}}}", (14, 2)))) == [16]


@pytest.mark.parametrize(("life", "start"), [(8, 8), (16, 32)])
def test_a_shift_includes_its_start_but_not_its_end(run, life, start):
    result = run(workshop(f"size: 1, shift: {{{OFFICE}}}", (life, 1)))
    assert result.times("a", "work starts")[0] == start


def test_a_sunday_night_shift_is_under_way_at_time_0(run):
    night = 'days: [sun], from: "22:00", to: "06:00"'
    result = run(workshop(f"size: 1, shift: {{{night}}}", (5, 4), horizon=170))
    assert result.spells("a") == [(5, 169)]


@pytest.mark.parametrize(("preempt", "ends"), [("false", [35, 36]), ("true", [36, 33])])
def test_paused_work_keeps_its_member_unless_it_is_interrupted_on_shift(run, preempt, ends):
    crew = f"size: 1, preempt: {preempt}, shift: {{{OFFICE}}}"
    assert first_repairs(run(workshop(crew, (14, 5), (20, 1, "priority: 1")))) == ends


def store(stock, *lives, keys="", horizon=39):
    rows = ", ".join(
        f"{name}: {{life: fixed({life}), repair: fixed(1), stock: shelf, {keys}}}"
        for name, life in zip("abcd", lives, strict=False)
    )
    return f"""
        horizon: {horizon}
        crews: {{fitters: {{size: 1}}}}
        stocks: {{shelf: {{{stock}}}}}
        components: {{{rows}}}
        system: a
    """


def test_each_request_orders_one_part_and_parts_go_first_come_first_served(run):
    result = run(store("initial: 1, lead_time: 6", 22, 21, 20))
    assert result.times("shelf", "delivery") == [26, 27, 28]
    assert first_repairs(result) == [28, 27, 21]
    assert (result.stock(), result.why_down("a")) == ((3, 2), {"part": 5, "work": 1})


def test_an_empty_shelf_orders_a_part_for_each_request(run):
    assert first_repairs(run(store("initial: 0, lead_time: 6", 20, 22))) == [27, 29]


def test_a_stock_with_no_lead_time_is_never_refilled(run):
    result = run(store("initial: 2", 10))
    assert (result.spells("a"), result.log("order")) == ([(10, 11), (21, 22), (32, None)], [])


def test_a_batch_is_ordered_when_the_position_falls_to_the_reorder_level(run):
    result = run(store("initial: 3, reorder_at: 1, order: 2, lead_time: 10", 20, 21, 22, 23))
    assert result.log("order") == ["21 shelf order 2", "23 shelf order 2"]
    assert first_repairs(result) == [21, 22, 23, 32]


def test_a_stock_that_starts_at_or_below_its_level_orders_at_once(run):
    result = run(store("initial: 0, reorder_at: 2, order: 2, lead_time: 10", 50))
    assert result.log("order", "delivery") == ["0 shelf order 2"] * 2 + ["10 shelf delivery 2"] * 2


def test_the_part_is_requested_after_the_delay(run):
    result = run(store("initial: 0, lead_time: 6", 20, keys="delay: 2"))
    assert result.why_down("a") == {"delay": 2, "part": 6, "work": 1}


def test_no_crew_is_held_while_a_job_waits_for_its_part(run):
    result = run("""
        horizon: 30
        crews: {fitters: {size: 1}}
        stocks: {shelf: {initial: 0, lead_time: 3}}
        components:
          a: {life: fixed(20), repair: fixed(1), crew: fitters, stock: shelf}
          b: {life: fixed(21), repair: fixed(4), crew: fitters}
        system: a
    """)
    assert first_repairs(result) == [26, 25]
    assert result.why_down("a") == {"part": 3, "crew": 2, "work": 1}


def test_priority_does_not_jump_the_queue_for_parts(run):
    result = run("""
        horizon: 30
        crews: {fitters: {size: 1}}
        stocks: {shelf: {initial: 0, lead_time: 5}}
        components:
          a: {life: fixed(22), repair: fixed(1), crew: fitters, stock: shelf, priority: 1}
          b: {life: fixed(20), repair: fixed(1), crew: fitters, stock: shelf}
        system: a
    """)
    assert first_repairs(result) == [28, 26]


def test_a_part_that_is_delivered_as_a_unit_fails_is_on_the_shelf(run):
    assert run(store("initial: 1, lead_time: 5", 20, 25)).stock() == (2, 0)


def test_a_large_delivery_in_single_parts_is_not_taken_for_stopped_time(run):
    result = run(store("initial: 0, reorder_at: 11000, lead_time: 5", 20))
    assert result.spells("a") == [(20, 21)]

from threading import Event

from popsmith.core.parallel import Workers


def test_progress_is_reported_while_work_is_pending():
    reported, messages = Event(), []

    def report(message):
        messages.append(message)
        reported.set()

    def square_after_a_report(number):
        reported.wait()
        return number**2

    workers = Workers(2, report, seconds_between_reports=0.001)
    assert workers.map(square_after_a_report, [1, 2, 3], "Squaring") == [1, 4, 9]
    assert messages[0].startswith("Squaring: 0 of 3 done")

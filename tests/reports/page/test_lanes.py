from lsnd.api.reporting import report


def test_the_page_has_weekdays_and_each_lane_against_its_promise(visit, timed_run, tmp_path):
    page = visit(report(timed_run, out=tmp_path))
    assert "Tue 06:00\tWed 06:00" in page.inner_text(".timetable")
    assert [row.split("\t")[2:] for row in page.locator("#lanes tbody tr").all_inner_texts()] == [
        ["standard", "300", "300", "5.5", "4.0", "–", "+1.5", "10.0", "−4.5", "–"],
        ["express", "100", "0", "5.5", "–", "6.0", "−0.5", "–", "–", "–"],
        ["–", "0", "0", "–", "–", "9.0", "–", "9.0", "–", "13.5"],
    ]
    assert "too slow: 13.5 days at best, limit 9.0" in page.inner_text("#unserved")

"""The report in a real headless browser."""

import base64
import json
import os
import re
import shutil

import pytest
from selenium import webdriver
from selenium.webdriver.common.by import By

import simdep

FLAGS = (
    "--headless",
    "--disable-gpu",
    "--disable-quic",
    "--no-first-run",
    "--disable-background-networking",
    "--disable-component-update",
    "--disable-sync",
)
PRINTED_WIDTH = 665  # of A4 within the margins, in CSS pixels


@pytest.fixture(scope="module")
def browser(request, tmp_path_factory):
    names = ("chromium", "chromium-browser", "google-chrome")
    program = next(filter(None, map(shutil.which, names)), None)
    driver = shutil.which("chromedriver")
    if not (program and driver):
        give_up = pytest.fail if os.environ.get("SIMDEP_REQUIRE_BROWSER") else pytest.skip
        give_up("this needs chromium and chromedriver on PATH")
    report = request.getfixturevalue("awkward_report")
    options = webdriver.ChromeOptions()
    options.binary_location = program
    options.arguments.extend([*FLAGS, f"--user-data-dir={tmp_path_factory.mktemp('profile')}"])
    if hasattr(os, "geteuid") and os.geteuid() == 0:
        options.add_argument("--no-sandbox")
    options.set_capability("goog:loggingPrefs", {"browser": "ALL", "performance": "ALL"})
    with webdriver.Chrome(options, webdriver.ChromeService(driver)) as opened:
        opened.get("about:blank")
        opened.get_log("performance")  # that of the browser's own first page
        opened.get(report.as_uri())
        yield opened


def test_it_loads_with_no_request_and_no_complaint(browser, awkward_report):
    events = [json.loads(entry["message"])["message"] for entry in browser.get_log("performance")]
    sent = [e["params"] for e in events if e["method"] == "Network.requestWillBeSent"]
    asked = {each["request"]["url"] for each in sent}
    assert {url for url in asked if not url.startswith("data:")} == {awkward_report.as_uri()}
    assert browser.get_log("browser") == []


def test_markup_in_names_shows_as_text(browser, awkward_model):
    assert browser.find_element(By.TAG_NAME, "h1").text == awkward_model.name
    assert browser.find_element(By.CLASS_NAME, "description").text == awkward_model.description
    assert next(iter(awkward_model.crews)) in browser.find_element(By.ID, "resources").text
    assert browser.find_elements(By.CSS_SELECTOR, "script, svg, b, [onerror], [onload]") == []


def test_every_picture_is_drawn_and_every_link_leads_somewhere(browser):
    widths = browser.execute_script("return [...document.images].map(each => each.naturalWidth)")
    assert len(widths) >= 8
    assert min(widths) > 100
    links = browser.find_elements(By.CSS_SELECTOR, "a[href^='#']")
    sections = {each.get_attribute("id") for each in browser.find_elements(By.TAG_NAME, "section")}
    assert {link.get_dom_attribute("href")[1:] for link in links} == sections


def test_the_model_on_the_page_is_the_one_that_ran(browser, awkward_model, tmp_path):
    (tmp_path / "model.yaml").write_text(browser.find_element(By.ID, "model").text, "utf-8")
    assert simdep.load(tmp_path / "model.yaml") == awkward_model


@pytest.mark.parametrize(("medium", "width"), [("screen", 380), ("print", PRINTED_WIDTH)])
def test_nothing_runs_off_a_phone_or_a_sheet(browser, medium, width):
    metrics = {"width": width, "height": 900, "deviceScaleFactor": 1, "mobile": False}
    browser.execute_cdp_cmd("Emulation.setDeviceMetricsOverride", metrics)
    browser.execute_cdp_cmd("Emulation.setEmulatedMedia", {"media": medium})
    needed = browser.execute_script("return document.documentElement.scrollWidth")
    browser.execute_cdp_cmd("Emulation.clearDeviceMetricsOverride", {})
    browser.execute_cdp_cmd("Emulation.setEmulatedMedia", {"media": ""})
    assert needed <= width


def test_it_prints_on_a_few_sheets_of_a4(browser):
    printed = browser.execute_cdp_cmd("Page.printToPDF", {"preferCSSPageSize": True})
    sheets = re.findall(rb"/MediaBox \[0 0 ([\d.]+) ([\d.]+)\]", base64.b64decode(printed["data"]))
    assert 5 <= len(sheets) <= 12
    for width, height in sheets:
        assert (float(width), float(height)) == pytest.approx((595.3, 841.9), abs=1)

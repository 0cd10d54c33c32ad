"""The console's page, as an operator's hands and eyes meet it."""

import re
import time

from support import command, wait_for

LAPTOP, TABLET, UPRIGHT_TABLET = (1366, 680), (1080, 730), (810, 1000)


def printed_address(rig, label, child):
    def address():
        assert child.poll() is None, rig.log(label)
        return re.search(r"http://\S+", rig.log(label))

    return wait_for(address, "the console's address")[0]


def start_console(rig, file, *more):
    """Returns its process and its address. It records into the rig's folder."""
    child = rig.spawn("console", command("console", file, *more), ["env", "-C", rig.folder])
    return child, printed_address(rig, "console", child)


class Page:
    def __init__(self, driver, address, size=LAPTOP):
        self.driver = driver
        self.resize(size)
        driver.get(address)
        self.wait_live()

    def resize(self, size):
        metrics = {"width": size[0], "height": size[1], "deviceScaleFactor": 1, "mobile": False}
        self.driver.execute_cdp_cmd("Emulation.setDeviceMetricsOverride", metrics)

    def text(self, selector):
        """What can be seen of the elements that match."""
        return self.driver.execute_script(
            "return [...document.querySelectorAll(arguments[0])]"
            ".filter((each) => each.checkVisibility()).map((each) => each.innerText).join('\\n')",
            selector,
        )

    def wait(self, condition, what, timeout=120):
        def met():
            time.sleep(0.2)  # a question to the browser costs a few milliseconds
            return condition()

        try:
            return wait_for(met, what, timeout)
        except AssertionError as error:
            raise AssertionError(f"{error}. The page says:\n{self.text('body')}") from None

    def shows(self, selector, words, times=1, timeout=120):
        self.wait(lambda: self.text(selector).count(words) >= times, repr(words), timeout)

    def wait_live(self):
        self.wait(lambda: not self.text("#stale"), "live data")

    def centre(self, selector):
        return self.driver.execute_script(
            "const box = document.querySelector(arguments[0]).getBoundingClientRect();"
            "return [box.x + box.width / 2, box.y + box.height / 2]",
            selector,
        )

    def pixel(self, x, y):
        """Of a place on the map."""
        return self.driver.execute_script(
            "const { canvas, view } = CONSOLE.map, pen = Painter.of(canvas, view);"
            "const box = canvas.getBoundingClientRect();"
            "return [box.x + pen.x(arguments[0]), box.y + pen.y(arguments[1])]",
            x,
            y,
        )

    def drag(self, *pixels):
        """With the mouse. One pixel is a click. It meets whatever is on top there."""
        moves = [("mouseMoved", each) for each in pixels[1:]]
        steps = [("mousePressed", pixels[0]), *moves, ("mouseReleased", pixels[-1])]
        began = time.time()  # the hand is quick, however slow this computer is
        for kind, (x, y) in steps:
            event = {"type": kind, "x": x, "y": y, "button": "left", "clickCount": 1}
            self.driver.execute_cdp_cmd("Input.dispatchMouseEvent", event | {"timestamp": began})

    def touch(self, *moments):
        """Each moment is a list of the fingers' pixels."""
        kinds, began = ["touchStart", *["touchMove"] * (len(moments) - 1), "touchEnd"], time.time()
        for kind, fingers in zip(kinds, [*moments, []], strict=True):
            points = [{"x": x, "y": y, "id": n} for n, (x, y) in enumerate(fingers)]
            event = {"type": kind, "touchPoints": points, "timestamp": began}
            self.driver.execute_cdp_cmd("Input.dispatchTouchEvent", event)

    def click(self, selector):
        """Once it is enabled, if it is waiting for live data."""
        is_ready = "return !document.querySelector(arguments[0]).disabled"
        if not self.driver.execute_script(is_ready, selector):
            self.wait_live()
        self.drag(self.centre(selector))

    def space(self):
        for kind in ("keyDown", "keyUp"):
            event = {"type": kind, "key": " ", "code": "Space", "windowsVirtualKeyCode": 32}
            self.driver.execute_cdp_cmd("Input.dispatchKeyEvent", event)

    def confirm(self):
        time.sleep(0.5)  # sooner is a double tap
        self.click("#confirm")

    def until(self, act, condition, what):
        """Do it again if it did not take: a page refuses orders while a busy machine stalls it."""

        def has_taken():
            act()
            deadline = time.monotonic() + 6
            self.wait(lambda: condition() or time.monotonic() > deadline, what)
            return condition()

        self.wait(has_taken, what)

    def start(self, robots):
        def act():
            self.click("#start")
            if self.text("#asked"):
                self.confirm()

        self.until(act, lambda: len(self.text(".good .name").split()) == robots, "the start")

import tuiframe as tf
from tuiframe import kit
from tuiframe.testing import drive


class Blinker(tf.Widget):
    blinking = tf.state(True)
    draws = 0
    alarm = kit.part(kit.Alarm)

    def draw(self, plane):
        self.draws += 1
        if self.blinking:
            self.alarm.set(100)
        else:
            self.alarm.cancel()


async def test_it_redraws_until_it_is_cancelled():
    async with drive(blinker := Blinker()) as pilot:
        await pilot.advance(350)
        assert blinker.draws == 4
        blinker.blinking = False
        await pilot.advance(1000)
        assert blinker.draws == 5
        blinker.blinking = True
        await pilot.advance(150)
        assert blinker.draws == 7

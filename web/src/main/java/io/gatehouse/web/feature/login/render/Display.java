package io.gatehouse.web.feature.login.render;

import io.gatehouse.config.declaration.ValueTypes;
import java.util.Locale;
import java.util.Optional;

/** Where a login page appears. Without scripts, or if the browser blocks the popup, it stays where it is. */
sealed interface Display {
    static Display parse(String text) {
        String[] parts = ValueTypes.matching(
                        "display: embedded, top or popup:height:width",
                        "embedded|top|popup:[1-9]\\d{0,3}:[1-9]\\d{0,3}")
                .parse(text.toLowerCase(Locale.ROOT))
                .split(":");
        return parts.length == 3
                ? new Popup(Integer.parseInt(parts[1]), Integer.parseInt(parts[2]))
                : parts[0].equals("top") ? new Top() : new Embedded();
    }

    record Embedded() implements Display {}

    record Top() implements Display {}

    record Popup(int height, int width) implements Display {}

    default Optional<String> script() {
        if (this instanceof Popup popup) {
            // The popup sends its form to the window that opened it, and goes away.
            return Optional.of("""
                    (function () {
                      var form = document.getElementById('gatehouse-login');
                      if (window.name === 'gatehouse-popup' && opener) {
                        form.target = opener.name;
                        form.addEventListener('submit', function () { setTimeout(function () { close(); }, 100); });
                      } else if (form.querySelector('input') && !form.querySelector('.error')) {
                        window.name = window.name || 'gatehouse-' + Date.now();
                        open(form.getAttribute('action'), 'gatehouse-popup', 'height=%d,width=%d');
                      }
                    })();""".formatted(popup.height, popup.width));
        }
        return this instanceof Top
                ? Optional.of("if (top !== self) { top.location = document.getElementById('gatehouse-login').action; }")
                : Optional.empty();
    }
}

package io.gatehouse.keybox.store;

import io.gatehouse.keybox.KeyboxException;
import io.gatehouse.keybox.pki.Subjects;
import java.util.regex.Pattern;

/** The names of instances, slots and labels. They become parts of file names, so they can never be paths. */
final class Names {
    private static final Pattern NAME = Pattern.compile("[A-Za-z0-9][A-Za-z0-9_.-]{0,63}");

    private Names() {}

    static boolean isValid(String name) {
        return NAME.matcher(name).matches() && !name.contains("..") && !name.equals(KeyboxSettings.FILE);
    }

    static String require(String kind, String name) {
        if (!isValid(name)) {
            throw new KeyboxException(
                    "'" + Subjects.printable(name) + "' cannot be the name of " + kind
                            + ". A name has up to 64 letters, digits, '_', '-' and single dots, and starts with a letter or digit.");
        }
        return name;
    }
}

package io.gatehouse.realm.users;

import java.text.Normalizer;
import java.util.Set;

/** Somebody who may log in, under the name as the database spells it. */
public record User(String name, Set<String> groups) {

    /** A name as typed, in the form in which it is stored and looked up. */
    public static String normalise(String typed) {
        return Normalizer.normalize(typed.strip(), Normalizer.Form.NFC);
    }

    public static boolean isPossibleName(String name) {
        return name.matches("[^\\p{Cc}\\p{Cf}\\p{Cs}]{1,255}");
    }
}

package io.gatehouse.realm.password;

/** What a new password must be like, in the console, on the login pages and at the command line. */
public final class PasswordPolicy {
    public static final int MIN_LENGTH = 12;
    public static final int MAX_LENGTH = 1024;
    public static final String RULE = "A password has " + MIN_LENGTH + " to " + MAX_LENGTH + " characters.";

    private PasswordPolicy() {}

    public static boolean allows(String password) {
        return allows(password, MIN_LENGTH);
    }

    /** With a minimum of the caller's own. */
    public static boolean allows(String password, int minLength) {
        return password.length() <= MAX_LENGTH && password.codePointCount(0, password.length()) >= minLength;
    }
}

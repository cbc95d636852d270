package io.gatehouse.web.feature.cache;

import io.gatehouse.config.condition.ValueLines;
import io.gatehouse.config.declaration.ValueType;
import io.gatehouse.config.declaration.ValueTypes;
import io.gatehouse.config.diagnostic.InvalidValueException;
import io.gatehouse.config.pattern.Regex;
import io.gatehouse.config.pattern.TextPattern;
import io.gatehouse.http.Cookies;
import io.gatehouse.http.SetCookie;
import io.gatehouse.web.core.page.LogText;
import java.util.List;
import java.util.function.Predicate;
import java.util.logging.Logger;

/** One line of CacheCookieRules. */
record CookieRule(TextPattern name, TextPattern value, Action action, Logging logging) {
    static final ValueType<CookieRule> TYPE =
            ValueType.of("name pattern:value pattern:NOCACHE or CACHE[:LOG or SILENT]", CookieRule::parse);

    private static final Logger LOG = Logger.getLogger(CookieRule.class.getName());

    enum Action {
        NOCACHE,
        CACHE
    }

    enum Logging {
        LOG,
        SILENT
    }

    private static CookieRule parse(String line) {
        List<String> fields = ValueLines.patternFields(line);
        if (fields.size() < 3 || fields.size() > 4) {
            throw new InvalidValueException("'" + line + "' is not of the form " + TYPE.name());
        }
        Action action = ValueTypes.choice(Action.class).parse(fields.get(2));
        return new CookieRule(
                TextPattern.parse(fields.get(0)),
                TextPattern.parse(fields.get(1)),
                action,
                fields.size() == 4
                        ? ValueTypes.choice(Logging.class).parse(fields.get(3))
                        : action == Action.CACHE ? Logging.LOG : Logging.SILENT);
    }

    /** The first rule that matches decides. Without one the cookie is not stored. */
    static boolean allowStoring(List<CookieRule> rules, String setCookie) {
        Cookies.Pair cookie = SetCookie.parse(setCookie).pair();
        return rules.stream()
                .filter(rule -> rule.matches(cookie))
                .findFirst()
                .map(rule -> rule.apply(cookie))
                .orElse(false);
    }

    /** A rule for "lang" must not also share "lang_session". */
    private boolean matches(Cookies.Pair cookie) {
        Predicate<String> nameTest =
                name instanceof Regex regex && action == Action.CACHE ? regex::coversPath : name::test;
        return nameTest.test(cookie.name()) && value.test(cookie.value());
    }

    private boolean apply(Cookies.Pair cookie) {
        if (logging == Logging.LOG) {
            LOG.info("CacheCookieRules: the cookie '" + LogText.of(cookie.name()) + "' is "
                    + (action == Action.CACHE ? "stored for everyone." : "not stored."));
        }
        return action == Action.CACHE;
    }
}

package io.gatehouse.config.revision;

import io.gatehouse.config.declaration.Declaration;
import io.gatehouse.config.declaration.Parameter;
import io.gatehouse.config.diagnostic.InvalidValueException;
import java.util.HashMap;
import java.util.HexFormat;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Function;
import java.util.regex.MatchResult;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/**
 * Puts a mark in place of each secret in a configuration's text files, and the secrets back after an edit. A mark is
 * made from a keyed hash, so a difference shows that a secret has changed and nothing else.
 */
public final class Masking {
    public static final Pattern MARK = Pattern.compile("\\[hidden:[0-9a-f]{12}]");
    private static final Pattern SHOWN = Pattern.compile("(?i).*\\.(xml|lua|html?|css|js|vm|conf)");
    private static final String SECRET_NAME =
            "[\\w.-]{0,60}(?:password|passwd|passphrase|secret|connectstring|api.?key)";
    private static final Pattern PARAMETER =
            Pattern.compile("(?s)<(?:\\w+:)?(init|context)-param\\b.*?</(?:\\w+:)?\\1-param");
    private static final Pattern NAME = Pattern.compile("param-name\\s*>\\s*(?:<!\\[CDATA\\[)?\\s*([\\w.-]+)");
    private static final Pattern VALUE = Pattern.compile("(?s)<(?:\\w+:)?param-value\\s*>(.*?)</(?:\\w+:)?param-value");
    private static final Pattern VARIABLE = Pattern.compile("\\s*(\\$\\{env:[^}]*}\\s*)?");
    private static final List<Pattern> ANYWHERE = Stream.of(
                    "(?i)(?<![\\w.-])" + SECRET_NAME + "\\s*=\\s*\"([^\"]*)\"",
                    "(?i)(?<![\\w.-])" + SECRET_NAME + "\\s*=\\s*'([^']*)'",
                    "(?i)Authorization\\W{1,8}(?:CONST:)?(?:Basic|Bearer) +([\\w+/=.~-]{8,})",
                    "pin-value=([^&;\"'<\\s]+)",
                    "(?i)[?&;](?:amp;)?" + SECRET_NAME + "=([^\\s&;\"'<]+)",
                    "://[^\\s/:@\"'<]{0,200}+:([^\\s/@\"'<]{1,200}+)@",
                    "(?s)-----BEGIN [A-Z ]*PRIVATE KEY-----(.*?)-----END")
            .map(Pattern::compile)
            .toList();

    private final Set<String> secretParameters;
    private final Function<String, byte[]> keyedHash;
    private final ConfigFiles plain;
    private final ConfigFiles masked;
    private final Map<String, String> secrets = new HashMap<>();

    public Masking(ConfigFiles plain, List<Declaration> declarations, Function<String, byte[]> keyedHash) {
        this.plain = plain;
        this.keyedHash = keyedHash;
        this.secretParameters = declarations.stream()
                .flatMap(declaration -> declaration.parameters().stream())
                .filter(parameter -> parameter.is(Parameter.Trait.SECRET))
                .flatMap(parameter -> Stream.concat(Stream.of(parameter.name()), parameter.about().aliases().stream()))
                .collect(Collectors.toSet());
        ConfigFiles files = plain;
        for (String name : plain.names()) {
            files = isShown(name) ? files.with(name, mask(plain.text(name))) : files;
        }
        this.masked = files;
    }

    /** Other files may be keys, so only their names are ever shown. */
    public static boolean isShown(String fileName) {
        return SHOWN.matcher(fileName).matches();
    }

    public ConfigFiles masked() {
        return masked;
    }

    /** The edited files with their secrets. A file that the edit has left alone keeps every byte. */
    public ConfigFiles restore(ConfigFiles edited) {
        ConfigFiles files = edited;
        for (String name : edited.names()) {
            if (edited.agreesWith(masked, name)) {
                files = files.with(name, plain.bytes(name));
            } else if (isShown(name)) {
                files = files.with(name, unmaskHidden(edited.text(name)));
            }
        }
        return files;
    }

    /** A mark that was moved to where nothing hides it would show its secret. */
    private String unmaskHidden(String edited) {
        String restored = unmask(edited);
        String shown = mask(restored);
        MARK.matcher(edited).results().map(MatchResult::group).forEach(mark -> {
            Pattern secret = Pattern.compile(unmask(mark), Pattern.LITERAL);
            if (secret.matcher(MARK.matcher(shown).replaceAll("")).results().count()
                    > secret.matcher(MARK.matcher(edited).replaceAll(""))
                            .results()
                            .count()) {
                throw new InvalidValueException(
                        mark + " stands where its secret would be shown. Put it where a secret belongs.");
            }
        });
        return restored;
    }

    private String unmask(String text) {
        return MARK.matcher(text).replaceAll(mark -> {
            String secret = secrets.get(mark.group());
            if (secret == null) {
                throw new InvalidValueException(mark.group()
                        + " stands for a secret that this configuration does not hold. Type the value itself.");
            }
            return Matcher.quoteReplacement(unmask(secret));
        });
    }

    private String mask(String text) {
        String result = PARAMETER
                .matcher(text)
                .replaceAll(parameter -> Matcher.quoteReplacement(
                        isSecret(parameter.group()) ? hide(VALUE, parameter.group()) : parameter.group()));
        for (Pattern pattern : ANYWHERE) {
            result = hide(pattern, result);
        }
        return result;
    }

    private boolean isSecret(String parameter) {
        return NAME.matcher(parameter)
                .results()
                .map(found -> found.group(1))
                .anyMatch(name -> secretParameters.contains(name) || name.matches("(?i)" + SECRET_NAME));
    }

    /** Replaces the first group of each match. */
    private String hide(Pattern pattern, String text) {
        return pattern.matcher(text).replaceAll(found -> {
            String secret = found.group(1);
            if (VARIABLE.matcher(secret).matches()) {
                return Matcher.quoteReplacement(found.group());
            }
            String mark = "[hidden:" + HexFormat.of().formatHex(keyedHash.apply(secret), 0, 6) + "]";
            secrets.put(mark, secret);
            return Matcher.quoteReplacement(
                    text.substring(found.start(), found.start(1)) + mark + text.substring(found.end(1), found.end()));
        });
    }
}

package io.gatehouse.config.declaration;

import static java.util.Objects.requireNonNullElse;

import io.gatehouse.config.condition.Conditional;
import io.gatehouse.config.condition.Conditional.Pragma;
import io.gatehouse.config.condition.ConditionalParser;
import java.nio.file.Path;
import java.util.EnumSet;
import java.util.List;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/**
 * The one declaration of a parameter. Parsing, {@code check}, {@code components} and the reference all come from it.
 *
 * @param <T> the parsed value
 */
public final class Parameter<T> {

    public enum Trait {
        REQUIRED,
        CONDITIONAL,
        /** Its value is never shown. */
        SECRET,
        /** Stands for every undeclared name that starts like its own. */
        FAMILY,
        /** Accepted with a warning; the help says why it does nothing. */
        NO_EFFECT
    }

    /** What an operator is told about a parameter. {@code role} is set if the value names a servlet. */
    public record Description(
            String name,
            String help,
            Set<Trait> traits,
            List<String> aliases,
            @Nullable String defaultValue,
            @Nullable String secureValue,
            @Nullable String role) {}

    private final Description about;
    private final ValueType<T> type;

    private Parameter(Description about, ValueType<T> type) {
        this.about = about;
        this.type = type;
    }

    public static <T> Parameter<T> of(String name, ValueType<T> type, String help) {
        return new Parameter<>(new Description(name, help, Set.of(), List.of(), null, null, null), type);
    }

    /** Names a servlet of the same web.xml that plays the given role. */
    public static Parameter<String> servlet(String name, String role, String help) {
        return new Parameter<>(
                new Description(name, help, Set.of(), List.of(), null, null, role),
                ValueType.of("name of a servlet: " + role, text -> text));
    }

    public static Parameter<String> noEffect(String name, String why) {
        return of(name, ValueTypes.TEXT, why).with(Trait.NO_EFFECT, ValueTypes.TEXT);
    }

    /** Parameters that the operator names, each starting with {@code prefix}. See {@link Settings#members}. */
    public static Parameter<String> family(String prefix, String help) {
        return of(prefix + "*", ValueTypes.TEXT, help).with(Trait.FAMILY, ValueTypes.TEXT);
    }

    /** One parameter of a family. */
    public Parameter<T> member(String name) {
        return of(name, type, about.help);
    }

    boolean hasMember(String written) {
        return is(Trait.FAMILY) && written.startsWith(name().substring(0, name().length() - 1));
    }

    public Parameter<T> required() {
        return with(Trait.REQUIRED, type);
    }

    public Parameter<T> secret() {
        return with(Trait.SECRET, type);
    }

    public Parameter<T> byDefault(String text) {
        return new Parameter<>(
                new Description(name(), about.help, about.traits, about.aliases, text, about.secureValue, about.role),
                type);
    }

    /** Any other value draws a warning. */
    public Parameter<T> secure(String text) {
        return new Parameter<>(
                new Description(name(), about.help, about.traits, about.aliases, about.defaultValue, text, about.role),
                type);
    }

    public Parameter<T> alsoSpelt(String... aliases) {
        return new Parameter<>(
                new Description(
                        name(),
                        about.help,
                        about.traits,
                        List.of(aliases),
                        about.defaultValue,
                        about.secureValue,
                        about.role),
                type);
    }

    /** The first value whose conditions hold, else the default declared so far. */
    public Parameter<Conditional<T>> conditional() {
        String fallback = about.defaultValue;
        return with(Trait.CONDITIONAL, new ValueType<>(type.name(), (text, base) -> {
                    Conditional<T> values = guarded(text, base, Pragma.BREAK);
                    return fallback == null
                            ? values
                            : values.orElse(type.parser().parse(fallback, base));
                }))
                .byDefault(requireNonNullElse(fallback, ""));
    }

    /** Every line whose conditions hold. */
    public Parameter<Conditional<T>> conditionalLines() {
        return with(
                        Trait.CONDITIONAL,
                        new ValueType<>("lines: " + type.name(), (text, base) -> guarded(text, base, Pragma.CONTINUE)))
                .byDefault(requireNonNullElse(about.defaultValue, ""));
    }

    private Conditional<T> guarded(String text, Path base, Pragma pragma) {
        return ConditionalParser.parse(text, pragma, line -> type.parser().parse(line, base));
    }

    private <R> Parameter<R> with(Trait trait, ValueType<R> newType) {
        Set<Trait> traits = EnumSet.of(trait);
        traits.addAll(about.traits);
        return new Parameter<>(
                new Description(
                        name(),
                        about.help,
                        Set.copyOf(traits),
                        about.aliases,
                        about.defaultValue,
                        about.secureValue,
                        about.role),
                newType);
    }

    public String name() {
        return about.name;
    }

    public Description about() {
        return about;
    }

    public ValueType<T> type() {
        return type;
    }

    public boolean is(Trait trait) {
        return about.traits.contains(trait);
    }

    boolean answersTo(String written) {
        return name().equals(written) || about.aliases.contains(written);
    }
}

package io.gatehouse.launcher.release;

import io.gatehouse.launcher.Terminal;
import io.gatehouse.launcher.keybox.KeyboxCommand;
import io.gatehouse.launcher.main.Main;
import java.io.InputStream;
import java.io.PrintWriter;
import java.io.Writer;
import java.lang.reflect.Field;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.SortedSet;
import java.util.TreeSet;
import java.util.function.Supplier;
import java.util.stream.Stream;
import picocli.CommandLine;
import picocli.CommandLine.Model.ArgSpec;
import picocli.CommandLine.Model.CommandSpec;

/** Lists the commands with their options and positional parameters, from the parsers themselves. */
final class CommandInterfaces {
    private final SortedSet<String> lines = new TreeSet<>();

    private CommandInterfaces() {}

    static SortedSet<String> list() throws ReflectiveOperationException {
        CommandInterfaces found = new CommandInterfaces();
        found.describe("gatehouse", new CommandLine(Main.class, new WithTerminal()).getCommandSpec());
        for (Object each : (List<?>) ofKeybox("ACTIONS")) {
            Map.Entry<?, ?> action = (Map.Entry<?, ?>) each;
            found.describe(
                    "gatehouse keybox " + action.getKey(),
                    CommandSpec.forAnnotatedObject(((Supplier<?>) action.getValue()).get()));
        }
        ((Map<?, ?>) ofKeybox("SPELLINGS"))
                .forEach((spelling, action) -> found.add("gatehouse keybox " + spelling, "stands for " + action));
        return found.lines;
    }

    /** The keybox chooses its actions itself, so they are no subcommands. */
    private static Object ofKeybox(String table) throws ReflectiveOperationException {
        Field field = KeyboxCommand.class.getDeclaredField(table);
        field.setAccessible(true);
        return field.get(null);
    }

    private void describe(String command, CommandSpec spec) {
        add(command, "is a command");
        spec.options().forEach(option -> Stream.of(option.names()).forEach(name -> describe(command, name, option)));
        spec.positionalParameters().forEach(parameter -> describe(command, "argument " + parameter.index(), parameter));
        spec.subcommands().forEach((name, sub) -> describe(command + " " + name, sub.getCommandSpec()));
    }

    private void describe(String command, String name, ArgSpec argument) {
        add(command, name + " takes " + argument.arity());
        if (argument.isMultiValue()) {
            add(command, name + " may be repeated");
        }
        if (argument.required()) {
            add(command, Released.DEMAND + name);
        }
        Stream.of(argument.auxiliaryTypes())
                .filter(Class::isEnum)
                .flatMap(type -> Stream.of(type.getEnumConstants()))
                .forEach(value ->
                        add(command, name + " may be " + value.toString().toLowerCase(Locale.ROOT)));
    }

    private void add(String command, String fact) {
        lines.add(command + Released.SEPARATOR + fact);
    }

    private static final class WithTerminal implements CommandLine.IFactory {
        @Override
        public <K> K create(Class<K> type) throws Exception {
            PrintWriter nowhere = new PrintWriter(Writer.nullWriter());
            try {
                return type.getConstructor(Terminal.class)
                        .newInstance(new Terminal(InputStream.nullInputStream(), nowhere, nowhere, Map.of()));
            } catch (NoSuchMethodException needsNone) {
                return CommandLine.defaultFactory().create(type);
            }
        }
    }
}

package io.gatehouse.launcher.keybox;

import io.gatehouse.config.diagnostic.InvalidValueException;
import io.gatehouse.config.diagnostic.Suggestions;
import io.gatehouse.keybox.KeyboxException;
import io.gatehouse.keybox.passphrase.KeyAccess;
import io.gatehouse.keybox.pki.Subjects;
import io.gatehouse.keybox.store.Instances;
import io.gatehouse.keybox.store.Keybox;
import io.gatehouse.launcher.Failure;
import io.gatehouse.launcher.Terminal;
import java.io.IOException;
import java.nio.file.Path;
import java.time.Clock;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Stack;
import java.util.concurrent.Callable;
import java.util.function.Supplier;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine;
import picocli.CommandLine.Command;
import picocli.CommandLine.IParameterPreprocessor;
import picocli.CommandLine.Model.ArgSpec;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.ParameterException;

/** {@code gatehouse keybox}. It reads its arguments itself: an instance may come first, and options have one dash. */
@Command(
        name = "keybox",
        description = "Manages keys and certificates. 'keybox help' lists its commands.",
        preprocessor = KeyboxCommand.TakeAll.class)
public final class KeyboxCommand implements Callable<Integer> {
    private static final String HELP = "help";
    private static final List<Map.Entry<String, Supplier<Action>>> ACTIONS = List.of(
            Map.entry("certreq", KeyActions.Request::new),
            Map.entry("import", KeyActions.Import::new),
            Map.entry("selfcert", KeyActions.SelfCertify::new),
            Map.entry("genkey", KeyActions.Generate::new),
            Map.entry("list", ReportActions.Listing::new),
            Map.entry("check", ReportActions.Check::new),
            Map.entry("renewExpiring", ReportActions.RenewExpiring::new),
            Map.entry("cacreate", AuthorityActions.Create::new),
            Map.entry("sign", AuthorityActions.Sign::new),
            Map.entry("revoke", AuthorityActions.Revoke::new),
            Map.entry("gencrl", AuthorityActions.RevocationList::new),
            Map.entry("clone", LabelActions.Clone::new),
            Map.entry("rename", LabelActions.Rename::new),
            Map.entry("delete", LabelActions.Delete::new),
            Map.entry("passwd", LabelActions.Passphrase::new),
            Map.entry("access", LabelActions.Access::new),
            Map.entry("exportkey", LabelActions.Export::new),
            Map.entry("inst", InstanceActions.Manage::new),
            Map.entry("handover", InstanceActions.Handover::new),
            Map.entry("config", InstanceActions.Configure::new));
    private static final Map<String, String> SPELLINGS = Map.of(
            "genreq",
            "certreq",
            "createca",
            "cacreate",
            "export",
            "exportkey",
            "-h",
            HELP,
            "-help",
            HELP,
            "--help",
            HELP);
    private static final Pattern ZMS = Pattern.compile("(activate|download|extract|process)CDP|uploadC[SD]R");

    private final Terminal terminal;
    private final List<String> arguments = new ArrayList<>();

    public KeyboxCommand(Terminal terminal) {
        this.terminal = terminal;
    }

    static final class TakeAll implements IParameterPreprocessor {
        @Override
        @SuppressWarnings("JdkObsolete") // Picocli's choice.
        public boolean preprocess(
                Stack<String> rest, CommandSpec command, @Nullable ArgSpec option, Map<String, Object> info) {
            while (!rest.isEmpty()) {
                ((KeyboxCommand) command.userObject()).arguments.add(rest.pop());
            }
            return true;
        }
    }

    static boolean isCommand(String word) {
        return find(word).isPresent()
                || SPELLINGS.getOrDefault(word, word).equals(HELP)
                || ZMS.matcher(word).matches();
    }

    private static Optional<Supplier<Action>> find(String name) {
        return ACTIONS.stream()
                .filter(each -> each.getKey().equals(SPELLINGS.getOrDefault(name, name)))
                .map(Map.Entry::getValue)
                .findFirst();
    }

    @Override
    public Integer call() {
        Path home = take("--home")
                .or(() -> terminal.setting("gatehouse.home"))
                .map(String::strip)
                .filter(text -> !text.isEmpty())
                .map(Path::of)
                .orElse(KeyAccess.USUAL_HOME);
        // Taken, though not needed, so that one set of options serves all commands.
        take("--db");
        String instance = !arguments.isEmpty()
                        && !isCommand(arguments.get(0))
                        && new Instances(home).names().contains(arguments.get(0))
                ? arguments.remove(0)
                : Keybox.DEFAULT_INSTANCE;
        String name = arguments.isEmpty() ? HELP : arguments.remove(0);
        if (ZMS.matcher(name).matches()) {
            throw new Failure(
                    name
                            + " needs the ZMS service, whose protocol is not public, so Gatehouse does not have it. Use certreq and import.");
        }
        if (SPELLINGS.getOrDefault(name, name).equals(HELP)) {
            return help();
        }
        return find(name).map(action -> run(name, action.get(), home, instance)).orElseGet(() -> unknown(name));
    }

    private Optional<String> take(String option) {
        for (int i = 0; i < arguments.size(); i++) {
            if (arguments.get(i).startsWith(option + "=")) {
                return Optional.of(arguments.remove(i).substring(option.length() + 1));
            }
            if (arguments.get(i).equals(option) && i + 1 < arguments.size()) {
                arguments.remove(i);
                return Optional.of(arguments.remove(i));
            }
        }
        return Optional.empty();
    }

    private int run(String name, Action action, Path home, String instance) {
        CommandLine parser = parser(name, action);
        try {
            parser.parseArgs(arguments.toArray(String[]::new));
            if (action.help) {
                parser.usage(terminal.out());
                return 0;
            }
            TerminalOperator operator = new TerminalOperator(terminal, action.batch);
            // Whoever gives the command can run programs anyway, so getters may.
            Keybox box = new Keybox(
                    instance,
                    KeyAccess.of(home, terminal.environment(), true).withPrompt(operator::askSecret),
                    operator,
                    Clock.systemUTC());
            if (!(action instanceof InstanceActions.Configure || action instanceof InstanceActions.Manage)) {
                box.settings().warnings().forEach(warning -> operator.tell("WARNING: " + warning));
            }
            return action.run(box, terminal);
        } catch (ParameterException e) {
            terminal.err().println("ERROR: " + e.getMessage() + "\nSee 'gatehouse keybox help " + name + "'.");
            return action.exitCodeOnFailure(2);
        } catch (KeyboxException | InvalidValueException | IOException e) {
            terminal.err().println("ERROR: " + (e instanceof IOException ? e.toString() : e.getMessage()));
            return action.exitCodeOnFailure(1);
        }
    }

    private static CommandLine parser(String name, Action action) {
        CommandLine parser = new CommandLine(action)
                .setCommandName("gatehouse keybox [INSTANCE] " + name)
                .setExpandAtFiles(false)
                .setPosixClusteredShortOptionsAllowed(false)
                .setCaseInsensitiveEnumValuesAllowed(true)
                .setUsageHelpWidth(100);
        parser.getCommandSpec().usageMessage().abbreviateSynopsis(true);
        return parser;
    }

    private int help() {
        String topic = arguments.isEmpty() ? "" : arguments.get(0);
        if (ZMS.matcher(topic).matches()) {
            terminal.out().println(topic + " needs the ZMS service, and is not available.");
        } else if (!topic.isEmpty() && !topic.equals("all") && !topic.equals(HELP)) {
            return find(topic).map(action -> usage(topic, action)).orElseGet(() -> unknown(topic));
        } else {
            terminal.out().println("Usage: gatehouse keybox [INSTANCE] COMMAND [OPTIONS] [--home DIR]\n");
            ACTIONS.forEach(each -> terminal.out()
                    .printf(
                            "  %-14s %s%n",
                            each.getKey(),
                            each.getValue()
                                    .get()
                                    .getClass()
                                    .getAnnotation(Command.class)
                                    .description()[0]));
            terminal.out()
                    .printf(
                            "  %-14s %s%n",
                            HELP, "'help COMMAND' shows a command's options, and 'help all' those of all.");
            ACTIONS.stream().filter(any -> topic.equals("all")).forEach(each -> usage(each.getKey(), each.getValue()));
        }
        return 0;
    }

    private int usage(String name, Supplier<Action> action) {
        terminal.out().println();
        parser(name, action.get()).usage(terminal.out());
        return 0;
    }

    private int unknown(String name) {
        terminal.err()
                .println("ERROR: '" + Subjects.printable(name) + "' is neither a command nor an instance. "
                        + Suggestions.among(
                                name, ACTIONS.stream().map(Map.Entry::getKey).toList()));
        return 2;
    }
}

package io.gatehouse.launcher.keybox;

import io.gatehouse.keybox.KeyboxException;
import io.gatehouse.keybox.store.Instances;
import io.gatehouse.keybox.store.Keybox;
import io.gatehouse.keybox.store.KeyboxSettings;
import io.gatehouse.launcher.Prompts;
import io.gatehouse.launcher.Terminal;
import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import picocli.CommandLine.Command;
import picocli.CommandLine.Parameters;

/** The commands about whole instances. */
final class InstanceActions {
    private InstanceActions() {}

    @Command(description = "Lists the instances; 'inst create NAME' and 'inst remove NAME' add and delete one.")
    static final class Manage extends Action {
        @Parameters(arity = "0..2", paramLabel = "create|remove NAME", hideParamSyntax = true)
        List<String> words = new ArrayList<>();

        @Override
        int run(Keybox box, Terminal terminal) {
            Instances instances = new Instances(box.access().home());
            String verb = words.size() == 2 ? words.get(0) : "";
            if (words.isEmpty()) {
                instances.names().forEach(terminal.out()::println);
            } else if (verb.equals("create")) {
                if (KeyboxCommand.isCommand(words.get(1)) || instances.names().contains(words.get(1))) {
                    throw new KeyboxException(
                            "'" + words.get(1) + "' is already the name of an instance or a command.");
                }
                terminal.out().println("INFO: The instance is in " + instances.create(words.get(1)));
            } else if (!verb.equals("remove")) {
                throw new KeyboxException("Use 'inst', 'inst create NAME' or 'inst remove NAME'.");
            } else if (box.operator()
                    .confirms("Remove the instance '" + words.get(1) + "' with all its keys?", false)) {
                instances.remove(words.get(1));
                terminal.out().println("INFO: The instance is removed.");
            } else {
                throw new KeyboxException("Not confirmed, so nothing was changed. With -batch no question is asked.");
            }
            return 0;
        }
    }

    @Command(description = "Makes the default instance, if it is not there yet.")
    static final class Handover extends Action {
        @Override
        int run(Keybox box, Terminal terminal) {
            terminal.out()
                    .println("INFO: The instance is in "
                            + new Instances(box.access().home()).create(Keybox.DEFAULT_INSTANCE));
            return 0;
        }
    }

    @Command(description = "Opens keybox.conf in VISUAL, EDITOR or vi. Without a terminal, prints its path.")
    static final class Configure extends Action {
        @Override
        int run(Keybox box, Terminal terminal) throws IOException {
            Path file =
                    new Instances(box.access().home()).create(box.instance()).resolve(KeyboxSettings.FILE);
            if (batch || !new Prompts(terminal).hasTerminal()) {
                terminal.out().println(file);
                return 0;
            }
            int code = new ProcessBuilder("/bin/sh", "-c", "${VISUAL:-${EDITOR:-vi}} \"$1\"", "sh", file.toString())
                    .inheritIO()
                    .start()
                    .onExit()
                    .join()
                    .exitValue();
            box.settings().warnings().forEach(warning -> box.operator().tell("WARNING: " + warning));
            return code;
        }
    }
}

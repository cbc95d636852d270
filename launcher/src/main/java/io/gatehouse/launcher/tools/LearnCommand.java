package io.gatehouse.launcher.tools;

import io.gatehouse.config.edit.Site;
import io.gatehouse.config.edit.Sites;
import io.gatehouse.config.edit.WebXml;
import io.gatehouse.config.revision.ConfigFiles;
import io.gatehouse.ejb.learn.ProposedRule;
import io.gatehouse.ejb.learn.RuleLearner;
import io.gatehouse.launcher.Terminal;
import io.gatehouse.launcher.home.StateOptions;
import io.gatehouse.persistence.links.RefusedUrlStore;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.concurrent.Callable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

/** {@code gatehouse learn}. */
@Command(
        name = "learn",
        sortOptions = false,
        description =
                "Proposes rules for URL encryption and exclusions for the rule filter, from what report-only has recorded.")
public final class LearnCommand implements Callable<Integer> {
    private static final String NAVAJO = "navajo.xml";

    private final Terminal terminal;

    @Option(
            names = "--config",
            required = true,
            paramLabel = "DIR",
            description = "The folder with web.xml or navajo.xml.")
    Path folder = Path.of("");

    @Option(names = "--apply", description = "Adds the rules to the files.")
    boolean apply;

    @Option(names = "--forget", description = "Empties the record afterwards, for all filters.")
    boolean forget;

    @Mixin
    JsonOption json;

    @Mixin
    StateOptions state;

    private final List<Map<String, Object>> proposed = new ArrayList<>();
    private final List<String> lines = new ArrayList<>();

    public LearnCommand(Terminal terminal) {
        this.terminal = terminal;
    }

    @Override
    public Integer call() throws IOException {
        Configurations.require(Configurations.load(folder, state.settings(Map.of()), terminal));
        List<RefusedUrlStore.Entry> recorded =
                state.withDatabase(database -> new RefusedUrlStore(database.pool()).accepted());
        int count = 0;
        for (Site site : new Sites(
                        Files.exists(folder.resolve(NAVAJO)) ? read(folder.resolve(NAVAJO), NAVAJO) : ConfigFiles.NONE)
                .list()) {
            count += learn(site, recorded);
        }
        if (forget) {
            state.withDatabase(database -> new RefusedUrlStore(database.pool()).clear());
        }
        String rules = count + (count == 1 ? " rule" : " rules");
        lines.add(
                recorded.isEmpty()
                        ? "Nothing has been recorded. Set Encryption_ReportOnly=true, and use the application."
                        : count == 0
                                ? "The rules allow all that has been recorded."
                                : apply ? "Added " + rules + "." : "Nothing was changed. --apply adds " + rules + ".");
        json.print(terminal, Map.of("rules", proposed, "applied", apply), () -> lines.forEach(terminal.out()::println));
        return 0;
    }

    private static ConfigFiles read(Path file, String name) throws IOException {
        return ConfigFiles.NONE.with(name, Files.readAllBytes(file));
    }

    private int learn(Site site, List<RefusedUrlStore.Entry> recorded) throws IOException {
        Path file = folder.resolve(site.file());
        if (!Files.exists(file)) {
            return 0;
        }
        ConfigFiles saved = read(file, "web.xml");
        WebXml xml = new WebXml(saved.text("web.xml"));
        List<ProposedRule> rules = RuleLearner.propose(site.name(), xml, recorded);
        String heading = "";
        for (ProposedRule rule : rules) {
            String place = "@@ " + site.file() + ", filter " + rule.filter() + ", "
                    + rule.target().parameter().name();
            if (!place.equals(heading)) {
                lines.add(place);
                heading = place;
            }
            proposed.add(Map.of(
                    "file",
                    site.file(),
                    "filter",
                    rule.filter(),
                    "parameter",
                    rule.target().parameter().name(),
                    "line",
                    rule.line(),
                    "frees",
                    rule.frees(),
                    "needed",
                    rule.needed()));
            lines.add("+ %-40s frees %s; needed %s"
                    .formatted(rule.line(), rule.frees(), rule.needed() == 1 ? "once" : rule.needed() + " times"));
            rule.addTo(xml);
        }
        if (apply && !rules.isEmpty()) {
            // In place, so that the file keeps its owner and its links. A running gateway waits for a folder to settle.
            Files.write(file, saved.with("web.xml", xml.toString()).bytes("web.xml"));
        }
        return rules.size();
    }
}

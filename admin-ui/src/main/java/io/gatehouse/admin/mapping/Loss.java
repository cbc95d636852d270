package io.gatehouse.admin.mapping;

import io.gatehouse.config.edit.Site;
import io.gatehouse.config.edit.Sites;
import io.gatehouse.config.edit.WebXml;
import io.gatehouse.config.revision.ConfigFiles;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;

/** Filters that a mapping has now and would not have after a change. */
public record Loss(String site, String mapping, List<String> filters, boolean opens) {

    public static List<Loss> between(ConfigFiles before, ConfigFiles after) {
        List<Loss> losses = new ArrayList<>();
        for (Site old : new Sites(before).list()) {
            for (Site site : new Sites(after).list()) {
                if (site.name().equals(old.name()) && before.has(old.file()) && after.has(site.file())) {
                    WebXml oldXml = old.open(before);
                    MappingView.allOf(site.open(after))
                            .forEach(now -> of(site, new MappingView(oldXml, now.name()), now)
                                    .ifPresent(losses::add));
                }
            }
        }
        return losses;
    }

    private static Optional<Loss> of(Site site, MappingView before, MappingView now) {
        List<String> lost = new ArrayList<>(before.paths().isEmpty() ? List.of() : running(before));
        lost.removeAll(running(now));
        return Optional.of(new Loss(
                        site.name(),
                        now.name(),
                        lost,
                        !before.realm().isEmpty() && now.realm().isEmpty()))
                .filter(any -> !lost.isEmpty());
    }

    private static List<String> running(MappingView mapping) {
        return mapping.filters().stream()
                .filter(FilterRow::alwaysRuns)
                .map(FilterRow::name)
                .distinct()
                .toList();
    }
}

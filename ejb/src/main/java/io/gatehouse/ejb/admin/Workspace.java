package io.gatehouse.ejb.admin;

import io.gatehouse.config.revision.ConfigFiles;

/**
 * The configuration as one administrator sees it: their draft, or else the active one. Secrets are masked.
 *
 * @param base the revision from which the files come; 0 while a folder rules
 */
public record Workspace(ConfigFiles files, int base, boolean drafted) {

    public boolean editable() {
        return base > 0;
    }
}

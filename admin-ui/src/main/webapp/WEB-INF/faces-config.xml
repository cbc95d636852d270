<?xml version="1.0" encoding="UTF-8"?>
<faces-config xmlns="https://jakarta.ee/xml/ns/jakartaee" xmlns:xsi="http://www.w3.org/2001/XMLSchema-instance"
    xsi:schemaLocation="https://jakarta.ee/xml/ns/jakartaee https://jakarta.ee/xml/ns/jakartaee/web-facesconfig_4_0.xsd"
    version="4.0">
  <application>
    <action-listener>io.gatehouse.admin.frame.ExplainedActions</action-listener>
    <el-resolver>io.gatehouse.admin.frame.RecordResolver</el-resolver>
    <locale-config>
      <default-locale>en</default-locale>
    </locale-config>
  </application>
  <lifecycle>
    <phase-listener>io.gatehouse.admin.frame.StatelessOpenPages</phase-listener>
  </lifecycle>
</faces-config>

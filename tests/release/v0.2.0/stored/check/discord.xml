<?xml version="1.0" encoding="UTF-8"?>
<phyloxml xmlns="http://www.phyloxml.org" xmlns:xsi="http://www.w3.org/2001/XMLSchema-instance" xsi:schemaLocation="http://www.phyloxml.org http://www.phyloxml.org/1.10/phyloxml.xsd">
<phylogeny rooted="true"><name>phylum</name><description>Cutting 1 of 41 labeled leaves makes tree and taxonomy agree. Cut leaves are red.</description>
<clade><taxonomy><scientific_name>Pseudomonadota</scientific_name><rank>phylum</rank></taxonomy>
<clade><branch_length>0.062</branch_length><confidence type="support">100</confidence>
<clade><branch_length>0.021</branch_length><confidence type="support">100</confidence>
<clade><branch_length>0.008</branch_length><confidence type="support">93</confidence>
<clade><branch_length>0.003</branch_length><confidence type="support">71</confidence>
<clade><name>E_coli_1</name><branch_length>0.004</branch_length><taxonomy><scientific_name>Pseudomonadota</scientific_name><rank>phylum</rank></taxonomy></clade>
<clade><name>S_flexneri_1</name><branch_length>0.005</branch_length><taxonomy><scientific_name>Pseudomonadota</scientific_name><rank>phylum</rank></taxonomy></clade></clade>
<clade><branch_length>0.002</branch_length><confidence type="support">64</confidence>
<clade><name>E_coli_2</name><branch_length>0.003</branch_length><taxonomy><scientific_name>Pseudomonadota</scientific_name><rank>phylum</rank></taxonomy></clade>
<clade><name>S_flexneri_2</name><branch_length>0.007</branch_length><taxonomy><scientific_name>Pseudomonadota</scientific_name><rank>phylum</rank></taxonomy></clade></clade></clade>
<clade><branch_length>0.009</branch_length><confidence type="support">99</confidence>
<clade><branch_length>0.002</branch_length><confidence type="support">97</confidence>
<clade><name>E_fergusonii_1</name><branch_length>0.003</branch_length><taxonomy><scientific_name>Pseudomonadota</scientific_name><rank>phylum</rank></taxonomy></clade>
<clade><name>S_mitis_3</name><branch_length>0.002</branch_length><color><red>255</red><green>0</green><blue>0</blue></color><taxonomy><scientific_name>Bacillota</scientific_name><rank>phylum</rank></taxonomy><property ref="taxcord:status" datatype="xsd:string" applies_to="node">forced</property></clade></clade>
<clade><name>E_fergusonii_2</name><branch_length>0.004</branch_length><taxonomy><scientific_name>Pseudomonadota</scientific_name><rank>phylum</rank></taxonomy></clade></clade></clade>
<clade><branch_length>0.019</branch_length><confidence type="support">97</confidence>
<clade><branch_length>0.009</branch_length><confidence type="support">98</confidence>
<clade><name>S_enterica_1</name><branch_length>0.004</branch_length><taxonomy><scientific_name>Pseudomonadota</scientific_name><rank>phylum</rank></taxonomy></clade>
<clade><name>S_enterica_2</name><branch_length>0.005</branch_length><taxonomy><scientific_name>Pseudomonadota</scientific_name><rank>phylum</rank></taxonomy></clade></clade>
<clade><branch_length>0.012</branch_length><confidence type="support">99</confidence>
<clade><name>S_bongori_1</name><branch_length>0.003</branch_length><taxonomy><scientific_name>Pseudomonadota</scientific_name><rank>phylum</rank></taxonomy></clade>
<clade><name>S_bongori_2</name><branch_length>0.004</branch_length><taxonomy><scientific_name>Pseudomonadota</scientific_name><rank>phylum</rank></taxonomy></clade></clade></clade></clade>
<clade><branch_length>0.068</branch_length><confidence type="support">100</confidence>
<clade><branch_length>0.009</branch_length><confidence type="support">95</confidence>
<clade><branch_length>0.011</branch_length><confidence type="support">100</confidence>
<clade><name>V_cholerae_1</name><branch_length>0.003</branch_length><taxonomy><scientific_name>Pseudomonadota</scientific_name><rank>phylum</rank></taxonomy></clade>
<clade><name>V_cholerae_2</name><branch_length>0.004</branch_length><taxonomy><scientific_name>Pseudomonadota</scientific_name><rank>phylum</rank></taxonomy></clade></clade>
<clade><name>clone_17</name><branch_length>0.012</branch_length></clade></clade>
<clade><branch_length>0.021</branch_length><confidence type="support">100</confidence>
<clade><name>V_harveyi_1</name><branch_length>0.005</branch_length><taxonomy><scientific_name>Pseudomonadota</scientific_name><rank>phylum</rank></taxonomy></clade>
<clade><name>V_harveyi_2</name><branch_length>0.004</branch_length><taxonomy><scientific_name>Pseudomonadota</scientific_name><rank>phylum</rank></taxonomy></clade></clade></clade>
<clade><branch_length>0.034</branch_length><confidence type="support">100</confidence>
<clade><branch_length>0.098</branch_length><confidence type="support">100</confidence>
<clade><branch_length>0.019</branch_length><confidence type="support">100</confidence>
<clade><name>P_aeruginosa_1</name><branch_length>0.003</branch_length><taxonomy><scientific_name>Pseudomonadota</scientific_name><rank>phylum</rank></taxonomy></clade>
<clade><name>P_aeruginosa_2</name><branch_length>0.002</branch_length><taxonomy><scientific_name>Pseudomonadota</scientific_name><rank>phylum</rank></taxonomy></clade></clade>
<clade><branch_length>0.017</branch_length><confidence type="support">99</confidence>
<clade><name>P_putida_1</name><branch_length>0.005</branch_length><taxonomy><scientific_name>Pseudomonadota</scientific_name><rank>phylum</rank></taxonomy></clade>
<clade><name>P_putida_2</name><branch_length>0.006</branch_length><taxonomy><scientific_name>Pseudomonadota</scientific_name><rank>phylum</rank></taxonomy></clade></clade></clade>
<clade><branch_length>0.095</branch_length><confidence type="support">100</confidence>
<clade><branch_length>0.104</branch_length><confidence type="support">100</confidence><taxonomy><scientific_name>Bacillota</scientific_name><rank>phylum</rank></taxonomy>
<clade><branch_length>0.031</branch_length><confidence type="support">96</confidence>
<clade><branch_length>0.046</branch_length><confidence type="support">99</confidence>
<clade><branch_length>0.018</branch_length><confidence type="support">100</confidence>
<clade><name>B_subtilis_1</name><branch_length>0.003</branch_length><taxonomy><scientific_name>Bacillota</scientific_name><rank>phylum</rank></taxonomy></clade>
<clade><name>B_subtilis_2</name><branch_length>0.002</branch_length><taxonomy><scientific_name>Bacillota</scientific_name><rank>phylum</rank></taxonomy></clade></clade>
<clade><branch_length>0.021</branch_length><confidence type="support">100</confidence>
<clade><branch_length>0.002</branch_length><confidence type="support">88</confidence>
<clade><name>B_cereus_1</name><branch_length>0.002</branch_length><taxonomy><scientific_name>Bacillota</scientific_name><rank>phylum</rank></taxonomy></clade>
<clade><name>L_innocua_3</name><branch_length>0.003</branch_length><taxonomy><scientific_name>Bacillota</scientific_name><rank>phylum</rank></taxonomy></clade></clade>
<clade><name>B_cereus_2</name><branch_length>0.004</branch_length><taxonomy><scientific_name>Bacillota</scientific_name><rank>phylum</rank></taxonomy></clade></clade></clade>
<clade><branch_length>0.055</branch_length><confidence type="support">100</confidence>
<clade><branch_length>0.006</branch_length><confidence type="support">91</confidence>
<clade><name>L_monocytogenes_1</name><branch_length>0.002</branch_length><taxonomy><scientific_name>Bacillota</scientific_name><rank>phylum</rank></taxonomy></clade>
<clade><name>L_monocytogenes_2</name><branch_length>0.003</branch_length><taxonomy><scientific_name>Bacillota</scientific_name><rank>phylum</rank></taxonomy></clade></clade>
<clade><branch_length>0.007</branch_length><confidence type="support">89</confidence>
<clade><name>L_innocua_1</name><branch_length>0.002</branch_length><taxonomy><scientific_name>Bacillota</scientific_name><rank>phylum</rank></taxonomy></clade>
<clade><name>L_innocua_2</name><branch_length>0.003</branch_length><taxonomy><scientific_name>Bacillota</scientific_name><rank>phylum</rank></taxonomy></clade></clade></clade></clade>
<clade><branch_length>0.047</branch_length><confidence type="support">100</confidence>
<clade><branch_length>0.043</branch_length><confidence type="support">100</confidence>
<clade><branch_length>0.019</branch_length><confidence type="support">100</confidence>
<clade><name>S_mitis_1</name><branch_length>0.004</branch_length><taxonomy><scientific_name>Bacillota</scientific_name><rank>phylum</rank></taxonomy></clade>
<clade><name>S_mitis_2</name><branch_length>0.003</branch_length><taxonomy><scientific_name>Bacillota</scientific_name><rank>phylum</rank></taxonomy></clade></clade>
<clade><branch_length>0.022</branch_length><confidence type="support">100</confidence>
<clade><name>S_pyogenes_1</name><branch_length>0.003</branch_length><taxonomy><scientific_name>Bacillota</scientific_name><rank>phylum</rank></taxonomy></clade>
<clade><name>S_pyogenes_2</name><branch_length>0.002</branch_length><taxonomy><scientific_name>Bacillota</scientific_name><rank>phylum</rank></taxonomy></clade></clade></clade>
<clade><branch_length>0.052</branch_length><confidence type="support">100</confidence>
<clade><branch_length>0.002</branch_length><confidence type="support">83</confidence>
<clade><branch_length>0.007</branch_length><confidence type="support">97</confidence>
<clade><name>L_lactis_1</name><branch_length>0.003</branch_length><taxonomy><scientific_name>Bacillota</scientific_name><rank>phylum</rank></taxonomy></clade>
<clade><name>L_lactis_2</name><branch_length>0.004</branch_length><taxonomy><scientific_name>Bacillota</scientific_name><rank>phylum</rank></taxonomy></clade></clade>
<clade><branch_length>0.008</branch_length><confidence type="support">95</confidence>
<clade><name>L_cremoris_1</name><branch_length>0.002</branch_length><taxonomy><scientific_name>Bacillota</scientific_name><rank>phylum</rank></taxonomy></clade>
<clade><name>L_cremoris_2</name><branch_length>0.003</branch_length><taxonomy><scientific_name>Bacillota</scientific_name><rank>phylum</rank></taxonomy></clade></clade></clade>
<clade><name>S_pyogenes_3</name><branch_length>0.009</branch_length><taxonomy><scientific_name>Bacillota</scientific_name><rank>phylum</rank></taxonomy></clade></clade></clade></clade>
<clade><branch_length>0.358</branch_length><confidence type="support">100</confidence>
<clade><branch_length>0.121</branch_length><confidence type="support">100</confidence><taxonomy><scientific_name>Methanobacteriota</scientific_name><rank>phylum</rank></taxonomy>
<clade><name>M_smithii_1</name><branch_length>0.004</branch_length><taxonomy><scientific_name>Methanobacteriota</scientific_name><rank>phylum</rank></taxonomy></clade>
<clade><name>M_smithii_2</name><branch_length>0.003</branch_length><taxonomy><scientific_name>Methanobacteriota</scientific_name><rank>phylum</rank></taxonomy></clade></clade>
<clade><branch_length>0.132</branch_length><confidence type="support">100</confidence><taxonomy><scientific_name>Halobacteriota</scientific_name><rank>phylum</rank></taxonomy>
<clade><name>M_barkeri_1</name><branch_length>0.005</branch_length><taxonomy><scientific_name>Halobacteriota</scientific_name><rank>phylum</rank></taxonomy></clade>
<clade><name>M_barkeri_2</name><branch_length>0.004</branch_length><taxonomy><scientific_name>Halobacteriota</scientific_name><rank>phylum</rank></taxonomy></clade></clade></clade></clade></clade></clade>
</phylogeny>
<phylogeny rooted="true"><name>family</name><description>Cutting 2 of 41 labeled leaves makes tree and taxonomy agree. Cut leaves are red.</description>
<clade>
<clade><branch_length>0.062</branch_length><confidence type="support">100</confidence><taxonomy><scientific_name>Enterobacteriaceae</scientific_name><rank>family</rank></taxonomy>
<clade><branch_length>0.021</branch_length><confidence type="support">100</confidence>
<clade><branch_length>0.008</branch_length><confidence type="support">93</confidence>
<clade><branch_length>0.003</branch_length><confidence type="support">71</confidence>
<clade><name>E_coli_1</name><branch_length>0.004</branch_length><taxonomy><scientific_name>Enterobacteriaceae</scientific_name><rank>family</rank></taxonomy></clade>
<clade><name>S_flexneri_1</name><branch_length>0.005</branch_length><taxonomy><scientific_name>Enterobacteriaceae</scientific_name><rank>family</rank></taxonomy></clade></clade>
<clade><branch_length>0.002</branch_length><confidence type="support">64</confidence>
<clade><name>E_coli_2</name><branch_length>0.003</branch_length><taxonomy><scientific_name>Enterobacteriaceae</scientific_name><rank>family</rank></taxonomy></clade>
<clade><name>S_flexneri_2</name><branch_length>0.007</branch_length><taxonomy><scientific_name>Enterobacteriaceae</scientific_name><rank>family</rank></taxonomy></clade></clade></clade>
<clade><branch_length>0.009</branch_length><confidence type="support">99</confidence>
<clade><branch_length>0.002</branch_length><confidence type="support">97</confidence>
<clade><name>E_fergusonii_1</name><branch_length>0.003</branch_length><taxonomy><scientific_name>Enterobacteriaceae</scientific_name><rank>family</rank></taxonomy></clade>
<clade><name>S_mitis_3</name><branch_length>0.002</branch_length><color><red>255</red><green>0</green><blue>0</blue></color><taxonomy><scientific_name>Streptococcaceae</scientific_name><rank>family</rank></taxonomy><property ref="taxcord:status" datatype="xsd:string" applies_to="node">forced</property></clade></clade>
<clade><name>E_fergusonii_2</name><branch_length>0.004</branch_length><taxonomy><scientific_name>Enterobacteriaceae</scientific_name><rank>family</rank></taxonomy></clade></clade></clade>
<clade><branch_length>0.019</branch_length><confidence type="support">97</confidence>
<clade><branch_length>0.009</branch_length><confidence type="support">98</confidence>
<clade><name>S_enterica_1</name><branch_length>0.004</branch_length><taxonomy><scientific_name>Enterobacteriaceae</scientific_name><rank>family</rank></taxonomy></clade>
<clade><name>S_enterica_2</name><branch_length>0.005</branch_length><taxonomy><scientific_name>Enterobacteriaceae</scientific_name><rank>family</rank></taxonomy></clade></clade>
<clade><branch_length>0.012</branch_length><confidence type="support">99</confidence>
<clade><name>S_bongori_1</name><branch_length>0.003</branch_length><taxonomy><scientific_name>Enterobacteriaceae</scientific_name><rank>family</rank></taxonomy></clade>
<clade><name>S_bongori_2</name><branch_length>0.004</branch_length><taxonomy><scientific_name>Enterobacteriaceae</scientific_name><rank>family</rank></taxonomy></clade></clade></clade></clade>
<clade><branch_length>0.068</branch_length><confidence type="support">100</confidence><taxonomy><scientific_name>Vibrionaceae</scientific_name><rank>family</rank></taxonomy>
<clade><branch_length>0.009</branch_length><confidence type="support">95</confidence>
<clade><branch_length>0.011</branch_length><confidence type="support">100</confidence>
<clade><name>V_cholerae_1</name><branch_length>0.003</branch_length><taxonomy><scientific_name>Vibrionaceae</scientific_name><rank>family</rank></taxonomy></clade>
<clade><name>V_cholerae_2</name><branch_length>0.004</branch_length><taxonomy><scientific_name>Vibrionaceae</scientific_name><rank>family</rank></taxonomy></clade></clade>
<clade><name>clone_17</name><branch_length>0.012</branch_length></clade></clade>
<clade><branch_length>0.021</branch_length><confidence type="support">100</confidence>
<clade><name>V_harveyi_1</name><branch_length>0.005</branch_length><taxonomy><scientific_name>Vibrionaceae</scientific_name><rank>family</rank></taxonomy></clade>
<clade><name>V_harveyi_2</name><branch_length>0.004</branch_length><taxonomy><scientific_name>Vibrionaceae</scientific_name><rank>family</rank></taxonomy></clade></clade></clade>
<clade><branch_length>0.034</branch_length><confidence type="support">100</confidence>
<clade><branch_length>0.098</branch_length><confidence type="support">100</confidence><taxonomy><scientific_name>Pseudomonadaceae</scientific_name><rank>family</rank></taxonomy>
<clade><branch_length>0.019</branch_length><confidence type="support">100</confidence>
<clade><name>P_aeruginosa_1</name><branch_length>0.003</branch_length><taxonomy><scientific_name>Pseudomonadaceae</scientific_name><rank>family</rank></taxonomy></clade>
<clade><name>P_aeruginosa_2</name><branch_length>0.002</branch_length><taxonomy><scientific_name>Pseudomonadaceae</scientific_name><rank>family</rank></taxonomy></clade></clade>
<clade><branch_length>0.017</branch_length><confidence type="support">99</confidence>
<clade><name>P_putida_1</name><branch_length>0.005</branch_length><taxonomy><scientific_name>Pseudomonadaceae</scientific_name><rank>family</rank></taxonomy></clade>
<clade><name>P_putida_2</name><branch_length>0.006</branch_length><taxonomy><scientific_name>Pseudomonadaceae</scientific_name><rank>family</rank></taxonomy></clade></clade></clade>
<clade><branch_length>0.095</branch_length><confidence type="support">100</confidence>
<clade><branch_length>0.104</branch_length><confidence type="support">100</confidence>
<clade><branch_length>0.031</branch_length><confidence type="support">96</confidence>
<clade><branch_length>0.046</branch_length><confidence type="support">99</confidence><taxonomy><scientific_name>Bacillaceae</scientific_name><rank>family</rank></taxonomy>
<clade><branch_length>0.018</branch_length><confidence type="support">100</confidence>
<clade><name>B_subtilis_1</name><branch_length>0.003</branch_length><taxonomy><scientific_name>Bacillaceae</scientific_name><rank>family</rank></taxonomy></clade>
<clade><name>B_subtilis_2</name><branch_length>0.002</branch_length><taxonomy><scientific_name>Bacillaceae</scientific_name><rank>family</rank></taxonomy></clade></clade>
<clade><branch_length>0.021</branch_length><confidence type="support">100</confidence>
<clade><branch_length>0.002</branch_length><confidence type="support">88</confidence>
<clade><name>B_cereus_1</name><branch_length>0.002</branch_length><taxonomy><scientific_name>Bacillaceae</scientific_name><rank>family</rank></taxonomy></clade>
<clade><name>L_innocua_3</name><branch_length>0.003</branch_length><color><red>255</red><green>0</green><blue>0</blue></color><taxonomy><scientific_name>Listeriaceae</scientific_name><rank>family</rank></taxonomy><property ref="taxcord:status" datatype="xsd:string" applies_to="node">forced</property></clade></clade>
<clade><name>B_cereus_2</name><branch_length>0.004</branch_length><taxonomy><scientific_name>Bacillaceae</scientific_name><rank>family</rank></taxonomy></clade></clade></clade>
<clade><branch_length>0.055</branch_length><confidence type="support">100</confidence><taxonomy><scientific_name>Listeriaceae</scientific_name><rank>family</rank></taxonomy>
<clade><branch_length>0.006</branch_length><confidence type="support">91</confidence>
<clade><name>L_monocytogenes_1</name><branch_length>0.002</branch_length><taxonomy><scientific_name>Listeriaceae</scientific_name><rank>family</rank></taxonomy></clade>
<clade><name>L_monocytogenes_2</name><branch_length>0.003</branch_length><taxonomy><scientific_name>Listeriaceae</scientific_name><rank>family</rank></taxonomy></clade></clade>
<clade><branch_length>0.007</branch_length><confidence type="support">89</confidence>
<clade><name>L_innocua_1</name><branch_length>0.002</branch_length><taxonomy><scientific_name>Listeriaceae</scientific_name><rank>family</rank></taxonomy></clade>
<clade><name>L_innocua_2</name><branch_length>0.003</branch_length><taxonomy><scientific_name>Listeriaceae</scientific_name><rank>family</rank></taxonomy></clade></clade></clade></clade>
<clade><branch_length>0.047</branch_length><confidence type="support">100</confidence><taxonomy><scientific_name>Streptococcaceae</scientific_name><rank>family</rank></taxonomy>
<clade><branch_length>0.043</branch_length><confidence type="support">100</confidence>
<clade><branch_length>0.019</branch_length><confidence type="support">100</confidence>
<clade><name>S_mitis_1</name><branch_length>0.004</branch_length><taxonomy><scientific_name>Streptococcaceae</scientific_name><rank>family</rank></taxonomy></clade>
<clade><name>S_mitis_2</name><branch_length>0.003</branch_length><taxonomy><scientific_name>Streptococcaceae</scientific_name><rank>family</rank></taxonomy></clade></clade>
<clade><branch_length>0.022</branch_length><confidence type="support">100</confidence>
<clade><name>S_pyogenes_1</name><branch_length>0.003</branch_length><taxonomy><scientific_name>Streptococcaceae</scientific_name><rank>family</rank></taxonomy></clade>
<clade><name>S_pyogenes_2</name><branch_length>0.002</branch_length><taxonomy><scientific_name>Streptococcaceae</scientific_name><rank>family</rank></taxonomy></clade></clade></clade>
<clade><branch_length>0.052</branch_length><confidence type="support">100</confidence>
<clade><branch_length>0.002</branch_length><confidence type="support">83</confidence>
<clade><branch_length>0.007</branch_length><confidence type="support">97</confidence>
<clade><name>L_lactis_1</name><branch_length>0.003</branch_length><taxonomy><scientific_name>Streptococcaceae</scientific_name><rank>family</rank></taxonomy></clade>
<clade><name>L_lactis_2</name><branch_length>0.004</branch_length><taxonomy><scientific_name>Streptococcaceae</scientific_name><rank>family</rank></taxonomy></clade></clade>
<clade><branch_length>0.008</branch_length><confidence type="support">95</confidence>
<clade><name>L_cremoris_1</name><branch_length>0.002</branch_length><taxonomy><scientific_name>Streptococcaceae</scientific_name><rank>family</rank></taxonomy></clade>
<clade><name>L_cremoris_2</name><branch_length>0.003</branch_length><taxonomy><scientific_name>Streptococcaceae</scientific_name><rank>family</rank></taxonomy></clade></clade></clade>
<clade><name>S_pyogenes_3</name><branch_length>0.009</branch_length><taxonomy><scientific_name>Streptococcaceae</scientific_name><rank>family</rank></taxonomy></clade></clade></clade></clade>
<clade><branch_length>0.358</branch_length><confidence type="support">100</confidence>
<clade><branch_length>0.121</branch_length><confidence type="support">100</confidence><taxonomy><scientific_name>Methanobacteriaceae</scientific_name><rank>family</rank></taxonomy>
<clade><name>M_smithii_1</name><branch_length>0.004</branch_length><taxonomy><scientific_name>Methanobacteriaceae</scientific_name><rank>family</rank></taxonomy></clade>
<clade><name>M_smithii_2</name><branch_length>0.003</branch_length><taxonomy><scientific_name>Methanobacteriaceae</scientific_name><rank>family</rank></taxonomy></clade></clade>
<clade><branch_length>0.132</branch_length><confidence type="support">100</confidence><taxonomy><scientific_name>Methanosarcinaceae</scientific_name><rank>family</rank></taxonomy>
<clade><name>M_barkeri_1</name><branch_length>0.005</branch_length><taxonomy><scientific_name>Methanosarcinaceae</scientific_name><rank>family</rank></taxonomy></clade>
<clade><name>M_barkeri_2</name><branch_length>0.004</branch_length><taxonomy><scientific_name>Methanosarcinaceae</scientific_name><rank>family</rank></taxonomy></clade></clade></clade></clade></clade></clade>
</phylogeny>
<phylogeny rooted="true"><name>genus</name><description>Cutting 3 of 41 labeled leaves makes tree and taxonomy agree. Cut leaves are red.</description>
<clade>
<clade><branch_length>0.062</branch_length><confidence type="support">100</confidence>
<clade><branch_length>0.021</branch_length><confidence type="support">100</confidence><taxonomy><scientific_name>Escherichia</scientific_name><rank>genus</rank></taxonomy>
<clade><branch_length>0.008</branch_length><confidence type="support">93</confidence>
<clade><branch_length>0.003</branch_length><confidence type="support">71</confidence>
<clade><name>E_coli_1</name><branch_length>0.004</branch_length><taxonomy><scientific_name>Escherichia</scientific_name><rank>genus</rank></taxonomy></clade>
<clade><name>S_flexneri_1</name><branch_length>0.005</branch_length><color><red>255</red><green>0</green><blue>0</blue></color><taxonomy><scientific_name>Shigella</scientific_name><rank>genus</rank></taxonomy><property ref="taxcord:status" datatype="xsd:string" applies_to="node">tied, cut</property></clade></clade>
<clade><branch_length>0.002</branch_length><confidence type="support">64</confidence>
<clade><name>E_coli_2</name><branch_length>0.003</branch_length><taxonomy><scientific_name>Escherichia</scientific_name><rank>genus</rank></taxonomy></clade>
<clade><name>S_flexneri_2</name><branch_length>0.007</branch_length><taxonomy><scientific_name>Shigella</scientific_name><rank>genus</rank></taxonomy><property ref="taxcord:status" datatype="xsd:string" applies_to="node">tied, kept</property></clade></clade></clade>
<clade><branch_length>0.009</branch_length><confidence type="support">99</confidence>
<clade><branch_length>0.002</branch_length><confidence type="support">97</confidence>
<clade><name>E_fergusonii_1</name><branch_length>0.003</branch_length><taxonomy><scientific_name>Escherichia</scientific_name><rank>genus</rank></taxonomy></clade>
<clade><name>S_mitis_3</name><branch_length>0.002</branch_length><color><red>255</red><green>0</green><blue>0</blue></color><taxonomy><scientific_name>Streptococcus</scientific_name><rank>genus</rank></taxonomy><property ref="taxcord:status" datatype="xsd:string" applies_to="node">forced</property></clade></clade>
<clade><name>E_fergusonii_2</name><branch_length>0.004</branch_length><taxonomy><scientific_name>Escherichia</scientific_name><rank>genus</rank></taxonomy></clade></clade></clade>
<clade><branch_length>0.019</branch_length><confidence type="support">97</confidence><taxonomy><scientific_name>Salmonella</scientific_name><rank>genus</rank></taxonomy>
<clade><branch_length>0.009</branch_length><confidence type="support">98</confidence>
<clade><name>S_enterica_1</name><branch_length>0.004</branch_length><taxonomy><scientific_name>Salmonella</scientific_name><rank>genus</rank></taxonomy></clade>
<clade><name>S_enterica_2</name><branch_length>0.005</branch_length><taxonomy><scientific_name>Salmonella</scientific_name><rank>genus</rank></taxonomy></clade></clade>
<clade><branch_length>0.012</branch_length><confidence type="support">99</confidence>
<clade><name>S_bongori_1</name><branch_length>0.003</branch_length><taxonomy><scientific_name>Salmonella</scientific_name><rank>genus</rank></taxonomy></clade>
<clade><name>S_bongori_2</name><branch_length>0.004</branch_length><taxonomy><scientific_name>Salmonella</scientific_name><rank>genus</rank></taxonomy></clade></clade></clade></clade>
<clade><branch_length>0.068</branch_length><confidence type="support">100</confidence><taxonomy><scientific_name>Vibrio</scientific_name><rank>genus</rank></taxonomy>
<clade><branch_length>0.009</branch_length><confidence type="support">95</confidence>
<clade><branch_length>0.011</branch_length><confidence type="support">100</confidence>
<clade><name>V_cholerae_1</name><branch_length>0.003</branch_length><taxonomy><scientific_name>Vibrio</scientific_name><rank>genus</rank></taxonomy></clade>
<clade><name>V_cholerae_2</name><branch_length>0.004</branch_length><taxonomy><scientific_name>Vibrio</scientific_name><rank>genus</rank></taxonomy></clade></clade>
<clade><name>clone_17</name><branch_length>0.012</branch_length></clade></clade>
<clade><branch_length>0.021</branch_length><confidence type="support">100</confidence>
<clade><name>V_harveyi_1</name><branch_length>0.005</branch_length><taxonomy><scientific_name>Vibrio</scientific_name><rank>genus</rank></taxonomy></clade>
<clade><name>V_harveyi_2</name><branch_length>0.004</branch_length><taxonomy><scientific_name>Vibrio</scientific_name><rank>genus</rank></taxonomy></clade></clade></clade>
<clade><branch_length>0.034</branch_length><confidence type="support">100</confidence>
<clade><branch_length>0.098</branch_length><confidence type="support">100</confidence><taxonomy><scientific_name>Pseudomonas</scientific_name><rank>genus</rank></taxonomy>
<clade><branch_length>0.019</branch_length><confidence type="support">100</confidence>
<clade><name>P_aeruginosa_1</name><branch_length>0.003</branch_length><taxonomy><scientific_name>Pseudomonas</scientific_name><rank>genus</rank></taxonomy></clade>
<clade><name>P_aeruginosa_2</name><branch_length>0.002</branch_length><taxonomy><scientific_name>Pseudomonas</scientific_name><rank>genus</rank></taxonomy></clade></clade>
<clade><branch_length>0.017</branch_length><confidence type="support">99</confidence>
<clade><name>P_putida_1</name><branch_length>0.005</branch_length><taxonomy><scientific_name>Pseudomonas</scientific_name><rank>genus</rank></taxonomy></clade>
<clade><name>P_putida_2</name><branch_length>0.006</branch_length><taxonomy><scientific_name>Pseudomonas</scientific_name><rank>genus</rank></taxonomy></clade></clade></clade>
<clade><branch_length>0.095</branch_length><confidence type="support">100</confidence>
<clade><branch_length>0.104</branch_length><confidence type="support">100</confidence>
<clade><branch_length>0.031</branch_length><confidence type="support">96</confidence>
<clade><branch_length>0.046</branch_length><confidence type="support">99</confidence><taxonomy><scientific_name>Bacillus</scientific_name><rank>genus</rank></taxonomy>
<clade><branch_length>0.018</branch_length><confidence type="support">100</confidence>
<clade><name>B_subtilis_1</name><branch_length>0.003</branch_length><taxonomy><scientific_name>Bacillus</scientific_name><rank>genus</rank></taxonomy></clade>
<clade><name>B_subtilis_2</name><branch_length>0.002</branch_length><taxonomy><scientific_name>Bacillus</scientific_name><rank>genus</rank></taxonomy></clade></clade>
<clade><branch_length>0.021</branch_length><confidence type="support">100</confidence>
<clade><branch_length>0.002</branch_length><confidence type="support">88</confidence>
<clade><name>B_cereus_1</name><branch_length>0.002</branch_length><taxonomy><scientific_name>Bacillus</scientific_name><rank>genus</rank></taxonomy></clade>
<clade><name>L_innocua_3</name><branch_length>0.003</branch_length><color><red>255</red><green>0</green><blue>0</blue></color><taxonomy><scientific_name>Listeria</scientific_name><rank>genus</rank></taxonomy><property ref="taxcord:status" datatype="xsd:string" applies_to="node">forced</property></clade></clade>
<clade><name>B_cereus_2</name><branch_length>0.004</branch_length><taxonomy><scientific_name>Bacillus</scientific_name><rank>genus</rank></taxonomy></clade></clade></clade>
<clade><branch_length>0.055</branch_length><confidence type="support">100</confidence><taxonomy><scientific_name>Listeria</scientific_name><rank>genus</rank></taxonomy>
<clade><branch_length>0.006</branch_length><confidence type="support">91</confidence>
<clade><name>L_monocytogenes_1</name><branch_length>0.002</branch_length><taxonomy><scientific_name>Listeria</scientific_name><rank>genus</rank></taxonomy></clade>
<clade><name>L_monocytogenes_2</name><branch_length>0.003</branch_length><taxonomy><scientific_name>Listeria</scientific_name><rank>genus</rank></taxonomy></clade></clade>
<clade><branch_length>0.007</branch_length><confidence type="support">89</confidence>
<clade><name>L_innocua_1</name><branch_length>0.002</branch_length><taxonomy><scientific_name>Listeria</scientific_name><rank>genus</rank></taxonomy></clade>
<clade><name>L_innocua_2</name><branch_length>0.003</branch_length><taxonomy><scientific_name>Listeria</scientific_name><rank>genus</rank></taxonomy></clade></clade></clade></clade>
<clade><branch_length>0.047</branch_length><confidence type="support">100</confidence><taxonomy><scientific_name>Streptococcus</scientific_name><rank>genus</rank></taxonomy>
<clade><branch_length>0.043</branch_length><confidence type="support">100</confidence>
<clade><branch_length>0.019</branch_length><confidence type="support">100</confidence>
<clade><name>S_mitis_1</name><branch_length>0.004</branch_length><taxonomy><scientific_name>Streptococcus</scientific_name><rank>genus</rank></taxonomy></clade>
<clade><name>S_mitis_2</name><branch_length>0.003</branch_length><taxonomy><scientific_name>Streptococcus</scientific_name><rank>genus</rank></taxonomy></clade></clade>
<clade><branch_length>0.022</branch_length><confidence type="support">100</confidence>
<clade><name>S_pyogenes_1</name><branch_length>0.003</branch_length><taxonomy><scientific_name>Streptococcus</scientific_name><rank>genus</rank></taxonomy></clade>
<clade><name>S_pyogenes_2</name><branch_length>0.002</branch_length><taxonomy><scientific_name>Streptococcus</scientific_name><rank>genus</rank></taxonomy></clade></clade></clade>
<clade><branch_length>0.052</branch_length><confidence type="support">100</confidence>
<clade><branch_length>0.002</branch_length><confidence type="support">83</confidence><taxonomy><scientific_name>Lactococcus</scientific_name><rank>genus</rank></taxonomy>
<clade><branch_length>0.007</branch_length><confidence type="support">97</confidence>
<clade><name>L_lactis_1</name><branch_length>0.003</branch_length><taxonomy><scientific_name>Lactococcus</scientific_name><rank>genus</rank></taxonomy></clade>
<clade><name>L_lactis_2</name><branch_length>0.004</branch_length><taxonomy><scientific_name>Lactococcus</scientific_name><rank>genus</rank></taxonomy></clade></clade>
<clade><branch_length>0.008</branch_length><confidence type="support">95</confidence>
<clade><name>L_cremoris_1</name><branch_length>0.002</branch_length><taxonomy><scientific_name>Lactococcus</scientific_name><rank>genus</rank></taxonomy></clade>
<clade><name>L_cremoris_2</name><branch_length>0.003</branch_length><taxonomy><scientific_name>Lactococcus</scientific_name><rank>genus</rank></taxonomy></clade></clade></clade>
<clade><name>S_pyogenes_3</name><branch_length>0.009</branch_length><taxonomy><scientific_name>Streptococcus</scientific_name><rank>genus</rank></taxonomy></clade></clade></clade></clade>
<clade><branch_length>0.358</branch_length><confidence type="support">100</confidence>
<clade><branch_length>0.121</branch_length><confidence type="support">100</confidence><taxonomy><scientific_name>Methanobrevibacter</scientific_name><rank>genus</rank></taxonomy>
<clade><name>M_smithii_1</name><branch_length>0.004</branch_length><taxonomy><scientific_name>Methanobrevibacter</scientific_name><rank>genus</rank></taxonomy></clade>
<clade><name>M_smithii_2</name><branch_length>0.003</branch_length><taxonomy><scientific_name>Methanobrevibacter</scientific_name><rank>genus</rank></taxonomy></clade></clade>
<clade><branch_length>0.132</branch_length><confidence type="support">100</confidence><taxonomy><scientific_name>Methanosarcina</scientific_name><rank>genus</rank></taxonomy>
<clade><name>M_barkeri_1</name><branch_length>0.005</branch_length><taxonomy><scientific_name>Methanosarcina</scientific_name><rank>genus</rank></taxonomy></clade>
<clade><name>M_barkeri_2</name><branch_length>0.004</branch_length><taxonomy><scientific_name>Methanosarcina</scientific_name><rank>genus</rank></taxonomy></clade></clade></clade></clade></clade></clade>
</phylogeny>
<phylogeny rooted="true"><name>species</name><description>Cutting 3 of 41 labeled leaves makes tree and taxonomy agree. Cut leaves are red.</description>
<clade>
<clade><branch_length>0.062</branch_length><confidence type="support">100</confidence>
<clade><branch_length>0.021</branch_length><confidence type="support">100</confidence>
<clade><branch_length>0.008</branch_length><confidence type="support">93</confidence><taxonomy><scientific_name>Escherichia coli</scientific_name><rank>species</rank></taxonomy>
<clade><branch_length>0.003</branch_length><confidence type="support">71</confidence>
<clade><name>E_coli_1</name><branch_length>0.004</branch_length><taxonomy><scientific_name>Escherichia coli</scientific_name><rank>species</rank></taxonomy><property ref="taxcord:status" datatype="xsd:string" applies_to="node">tied, kept</property></clade>
<clade><name>S_flexneri_1</name><branch_length>0.005</branch_length><color><red>255</red><green>0</green><blue>0</blue></color><taxonomy><scientific_name>Shigella flexneri</scientific_name><rank>species</rank></taxonomy><property ref="taxcord:status" datatype="xsd:string" applies_to="node">tied, cut</property></clade></clade>
<clade><branch_length>0.002</branch_length><confidence type="support">64</confidence>
<clade><name>E_coli_2</name><branch_length>0.003</branch_length><taxonomy><scientific_name>Escherichia coli</scientific_name><rank>species</rank></taxonomy><property ref="taxcord:status" datatype="xsd:string" applies_to="node">tied, kept</property></clade>
<clade><name>S_flexneri_2</name><branch_length>0.007</branch_length><taxonomy><scientific_name>Shigella flexneri</scientific_name><rank>species</rank></taxonomy><property ref="taxcord:status" datatype="xsd:string" applies_to="node">tied, kept</property></clade></clade></clade>
<clade><branch_length>0.009</branch_length><confidence type="support">99</confidence><taxonomy><scientific_name>Escherichia fergusonii</scientific_name><rank>species</rank></taxonomy>
<clade><branch_length>0.002</branch_length><confidence type="support">97</confidence>
<clade><name>E_fergusonii_1</name><branch_length>0.003</branch_length><taxonomy><scientific_name>Escherichia fergusonii</scientific_name><rank>species</rank></taxonomy></clade>
<clade><name>S_mitis_3</name><branch_length>0.002</branch_length><color><red>255</red><green>0</green><blue>0</blue></color><taxonomy><scientific_name>Streptococcus mitis</scientific_name><rank>species</rank></taxonomy><property ref="taxcord:status" datatype="xsd:string" applies_to="node">forced</property></clade></clade>
<clade><name>E_fergusonii_2</name><branch_length>0.004</branch_length><taxonomy><scientific_name>Escherichia fergusonii</scientific_name><rank>species</rank></taxonomy></clade></clade></clade>
<clade><branch_length>0.019</branch_length><confidence type="support">97</confidence>
<clade><branch_length>0.009</branch_length><confidence type="support">98</confidence><taxonomy><scientific_name>Salmonella enterica</scientific_name><rank>species</rank></taxonomy>
<clade><name>S_enterica_1</name><branch_length>0.004</branch_length><taxonomy><scientific_name>Salmonella enterica</scientific_name><rank>species</rank></taxonomy></clade>
<clade><name>S_enterica_2</name><branch_length>0.005</branch_length><taxonomy><scientific_name>Salmonella enterica</scientific_name><rank>species</rank></taxonomy></clade></clade>
<clade><branch_length>0.012</branch_length><confidence type="support">99</confidence><taxonomy><scientific_name>Salmonella bongori</scientific_name><rank>species</rank></taxonomy>
<clade><name>S_bongori_1</name><branch_length>0.003</branch_length><taxonomy><scientific_name>Salmonella bongori</scientific_name><rank>species</rank></taxonomy></clade>
<clade><name>S_bongori_2</name><branch_length>0.004</branch_length><taxonomy><scientific_name>Salmonella bongori</scientific_name><rank>species</rank></taxonomy></clade></clade></clade></clade>
<clade><branch_length>0.068</branch_length><confidence type="support">100</confidence>
<clade><branch_length>0.009</branch_length><confidence type="support">95</confidence>
<clade><branch_length>0.011</branch_length><confidence type="support">100</confidence><taxonomy><scientific_name>Vibrio cholerae</scientific_name><rank>species</rank></taxonomy>
<clade><name>V_cholerae_1</name><branch_length>0.003</branch_length><taxonomy><scientific_name>Vibrio cholerae</scientific_name><rank>species</rank></taxonomy></clade>
<clade><name>V_cholerae_2</name><branch_length>0.004</branch_length><taxonomy><scientific_name>Vibrio cholerae</scientific_name><rank>species</rank></taxonomy></clade></clade>
<clade><name>clone_17</name><branch_length>0.012</branch_length></clade></clade>
<clade><branch_length>0.021</branch_length><confidence type="support">100</confidence><taxonomy><scientific_name>Vibrio harveyi</scientific_name><rank>species</rank></taxonomy>
<clade><name>V_harveyi_1</name><branch_length>0.005</branch_length><taxonomy><scientific_name>Vibrio harveyi</scientific_name><rank>species</rank></taxonomy></clade>
<clade><name>V_harveyi_2</name><branch_length>0.004</branch_length><taxonomy><scientific_name>Vibrio harveyi</scientific_name><rank>species</rank></taxonomy></clade></clade></clade>
<clade><branch_length>0.034</branch_length><confidence type="support">100</confidence>
<clade><branch_length>0.098</branch_length><confidence type="support">100</confidence>
<clade><branch_length>0.019</branch_length><confidence type="support">100</confidence><taxonomy><scientific_name>Pseudomonas aeruginosa</scientific_name><rank>species</rank></taxonomy>
<clade><name>P_aeruginosa_1</name><branch_length>0.003</branch_length><taxonomy><scientific_name>Pseudomonas aeruginosa</scientific_name><rank>species</rank></taxonomy></clade>
<clade><name>P_aeruginosa_2</name><branch_length>0.002</branch_length><taxonomy><scientific_name>Pseudomonas aeruginosa</scientific_name><rank>species</rank></taxonomy></clade></clade>
<clade><branch_length>0.017</branch_length><confidence type="support">99</confidence><taxonomy><scientific_name>Pseudomonas putida</scientific_name><rank>species</rank></taxonomy>
<clade><name>P_putida_1</name><branch_length>0.005</branch_length><taxonomy><scientific_name>Pseudomonas putida</scientific_name><rank>species</rank></taxonomy></clade>
<clade><name>P_putida_2</name><branch_length>0.006</branch_length><taxonomy><scientific_name>Pseudomonas putida</scientific_name><rank>species</rank></taxonomy></clade></clade></clade>
<clade><branch_length>0.095</branch_length><confidence type="support">100</confidence>
<clade><branch_length>0.104</branch_length><confidence type="support">100</confidence>
<clade><branch_length>0.031</branch_length><confidence type="support">96</confidence>
<clade><branch_length>0.046</branch_length><confidence type="support">99</confidence>
<clade><branch_length>0.018</branch_length><confidence type="support">100</confidence><taxonomy><scientific_name>Bacillus subtilis</scientific_name><rank>species</rank></taxonomy>
<clade><name>B_subtilis_1</name><branch_length>0.003</branch_length><taxonomy><scientific_name>Bacillus subtilis</scientific_name><rank>species</rank></taxonomy></clade>
<clade><name>B_subtilis_2</name><branch_length>0.002</branch_length><taxonomy><scientific_name>Bacillus subtilis</scientific_name><rank>species</rank></taxonomy></clade></clade>
<clade><branch_length>0.021</branch_length><confidence type="support">100</confidence><taxonomy><scientific_name>Bacillus cereus</scientific_name><rank>species</rank></taxonomy>
<clade><branch_length>0.002</branch_length><confidence type="support">88</confidence>
<clade><name>B_cereus_1</name><branch_length>0.002</branch_length><taxonomy><scientific_name>Bacillus cereus</scientific_name><rank>species</rank></taxonomy><property ref="taxcord:status" datatype="xsd:string" applies_to="node">tied, kept</property></clade>
<clade><name>L_innocua_3</name><branch_length>0.003</branch_length><color><red>255</red><green>0</green><blue>0</blue></color><taxonomy><scientific_name>Listeria innocua</scientific_name><rank>species</rank></taxonomy><property ref="taxcord:status" datatype="xsd:string" applies_to="node">tied, cut</property></clade></clade>
<clade><name>B_cereus_2</name><branch_length>0.004</branch_length><taxonomy><scientific_name>Bacillus cereus</scientific_name><rank>species</rank></taxonomy><property ref="taxcord:status" datatype="xsd:string" applies_to="node">tied, kept</property></clade></clade></clade>
<clade><branch_length>0.055</branch_length><confidence type="support">100</confidence>
<clade><branch_length>0.006</branch_length><confidence type="support">91</confidence><taxonomy><scientific_name>Listeria monocytogenes</scientific_name><rank>species</rank></taxonomy>
<clade><name>L_monocytogenes_1</name><branch_length>0.002</branch_length><taxonomy><scientific_name>Listeria monocytogenes</scientific_name><rank>species</rank></taxonomy></clade>
<clade><name>L_monocytogenes_2</name><branch_length>0.003</branch_length><taxonomy><scientific_name>Listeria monocytogenes</scientific_name><rank>species</rank></taxonomy></clade></clade>
<clade><branch_length>0.007</branch_length><confidence type="support">89</confidence><taxonomy><scientific_name>Listeria innocua</scientific_name><rank>species</rank></taxonomy>
<clade><name>L_innocua_1</name><branch_length>0.002</branch_length><taxonomy><scientific_name>Listeria innocua</scientific_name><rank>species</rank></taxonomy></clade>
<clade><name>L_innocua_2</name><branch_length>0.003</branch_length><taxonomy><scientific_name>Listeria innocua</scientific_name><rank>species</rank></taxonomy></clade></clade></clade></clade>
<clade><branch_length>0.047</branch_length><confidence type="support">100</confidence><taxonomy><scientific_name>Streptococcus pyogenes</scientific_name><rank>species</rank></taxonomy>
<clade><branch_length>0.043</branch_length><confidence type="support">100</confidence>
<clade><branch_length>0.019</branch_length><confidence type="support">100</confidence><taxonomy><scientific_name>Streptococcus mitis</scientific_name><rank>species</rank></taxonomy>
<clade><name>S_mitis_1</name><branch_length>0.004</branch_length><taxonomy><scientific_name>Streptococcus mitis</scientific_name><rank>species</rank></taxonomy></clade>
<clade><name>S_mitis_2</name><branch_length>0.003</branch_length><taxonomy><scientific_name>Streptococcus mitis</scientific_name><rank>species</rank></taxonomy></clade></clade>
<clade><branch_length>0.022</branch_length><confidence type="support">100</confidence>
<clade><name>S_pyogenes_1</name><branch_length>0.003</branch_length><taxonomy><scientific_name>Streptococcus pyogenes</scientific_name><rank>species</rank></taxonomy></clade>
<clade><name>S_pyogenes_2</name><branch_length>0.002</branch_length><taxonomy><scientific_name>Streptococcus pyogenes</scientific_name><rank>species</rank></taxonomy></clade></clade></clade>
<clade><branch_length>0.052</branch_length><confidence type="support">100</confidence>
<clade><branch_length>0.002</branch_length><confidence type="support">83</confidence>
<clade><branch_length>0.007</branch_length><confidence type="support">97</confidence><taxonomy><scientific_name>Lactococcus lactis</scientific_name><rank>species</rank></taxonomy>
<clade><name>L_lactis_1</name><branch_length>0.003</branch_length><taxonomy><scientific_name>Lactococcus lactis</scientific_name><rank>species</rank></taxonomy></clade>
<clade><name>L_lactis_2</name><branch_length>0.004</branch_length><taxonomy><scientific_name>Lactococcus lactis</scientific_name><rank>species</rank></taxonomy></clade></clade>
<clade><branch_length>0.008</branch_length><confidence type="support">95</confidence><taxonomy><scientific_name>Lactococcus cremoris</scientific_name><rank>species</rank></taxonomy>
<clade><name>L_cremoris_1</name><branch_length>0.002</branch_length><taxonomy><scientific_name>Lactococcus cremoris</scientific_name><rank>species</rank></taxonomy></clade>
<clade><name>L_cremoris_2</name><branch_length>0.003</branch_length><taxonomy><scientific_name>Lactococcus cremoris</scientific_name><rank>species</rank></taxonomy></clade></clade></clade>
<clade><name>S_pyogenes_3</name><branch_length>0.009</branch_length><taxonomy><scientific_name>Streptococcus pyogenes</scientific_name><rank>species</rank></taxonomy></clade></clade></clade></clade>
<clade><branch_length>0.358</branch_length><confidence type="support">100</confidence>
<clade><branch_length>0.121</branch_length><confidence type="support">100</confidence><taxonomy><scientific_name>Methanobrevibacter smithii</scientific_name><rank>species</rank></taxonomy>
<clade><name>M_smithii_1</name><branch_length>0.004</branch_length><taxonomy><scientific_name>Methanobrevibacter smithii</scientific_name><rank>species</rank></taxonomy></clade>
<clade><name>M_smithii_2</name><branch_length>0.003</branch_length><taxonomy><scientific_name>Methanobrevibacter smithii</scientific_name><rank>species</rank></taxonomy></clade></clade>
<clade><branch_length>0.132</branch_length><confidence type="support">100</confidence><taxonomy><scientific_name>Methanosarcina barkeri</scientific_name><rank>species</rank></taxonomy>
<clade><name>M_barkeri_1</name><branch_length>0.005</branch_length><taxonomy><scientific_name>Methanosarcina barkeri</scientific_name><rank>species</rank></taxonomy></clade>
<clade><name>M_barkeri_2</name><branch_length>0.004</branch_length><taxonomy><scientific_name>Methanosarcina barkeri</scientific_name><rank>species</rank></taxonomy></clade></clade></clade></clade></clade></clade>
</phylogeny>
</phyloxml>
